using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace HiMtf.Market.Risk;

/// <summary>A warning or a breach, with the words that the firm was sent.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct RiskAlert
{
    /// <summary>How many the state keeps for the console. All are in the journal.</summary>
    public const int Kept = 500;

    public const int KeptOfFirm = 100;

    private const int MaxTextLength = 240;

    public long TimeUs;
    public ushort Firm;
    public bool IsBreach;

    private byte _length;
    private TextBytes _text;

    public readonly string Text => Encoding.Latin1.GetString(_text[.._length]);

    public void SetText(ReadOnlySpan<byte> text)
    {
        _length = (byte)Math.Min(text.Length, MaxTextLength);
        text[.._length].CopyTo(_text);
    }

    [InlineArray(MaxTextLength)]
    private struct TextBytes
    {
        private byte _first;
    }
}
