using System.Text;

namespace HiMtf.Market.Rules;

/// <summary>Up to three letters, in either case, as one number. The default is none.</summary>
internal readonly record struct CurrencyCode(int Letters)
{
    /// <summary>It is no instrument's.</summary>
    public static readonly CurrencyCode Unknown = new(-1);

    public bool Exists => Letters != 0;

    public static CurrencyCode Of(string code) => Of(Encoding.ASCII.GetBytes(code));

    public static CurrencyCode Of(ReadOnlySpan<byte> code)
    {
        if (code.Length > 3)
            return Unknown;
        int letters = 0;
        foreach (byte letter in code)
            letters = (letters << 8) | (byte)char.ToUpperInvariant((char)letter);
        return new CurrencyCode(letters);
    }
}
