using System.Buffers;

namespace HiMtf.Market.Rules;

/// <summary>The International Securities Identification Number of ISO 6166.</summary>
internal static class Isin
{
    private static readonly SearchValues<char> _capitalsAndDigits = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
    );

    public static bool IsValid(string isin) => HasForm(isin) && isin[^1] == CheckDigit(isin.AsSpan(..^1));

    /// <summary>The ISIN that a person has typed, in any case; or null if the text is none.</summary>
    public static string? FromTyped(string text)
    {
        string capitals = text.ToUpperInvariant();
        return IsValid(capitals) ? capitals : null;
    }

    /// <summary>What is wrong with it, or null.</summary>
    public static string? FindFault(string isin)
    {
        if (!HasForm(isin))
            return $"'{isin}' is not an ISIN: two letters, nine letters or digits, and a check digit";
        return IsValid(isin) ? null : $"{isin} has a wrong check digit; it would be {CheckDigit(isin.AsSpan(..^1))}";
    }

    /// <summary>Luhn's check over the first eleven characters, with each letter written as 10 to 35.</summary>
    public static char CheckDigit(ReadOnlySpan<char> body)
    {
        int sum = 0;
        bool isDoubled = true;
        for (int i = body.Length - 1; i >= 0; i--)
        {
            int number = char.IsAsciiDigit(body[i]) ? body[i] - '0' : body[i] - 'A' + 10;
            Add(number % 10);
            if (number >= 10)
                Add(number / 10);
        }

        return (char)('0' + ((10 - (sum % 10)) % 10));

        void Add(int digit)
        {
            sum += isDoubled ? (digit * 2 % 10) + (digit / 5) : digit;
            isDoubled = !isDoubled;
        }
    }

    private static bool HasForm(string isin) =>
        isin is [>= 'A' and <= 'Z', >= 'A' and <= 'Z', ..] and { Length: 12 }
        && !isin.AsSpan().ContainsAnyExcept(_capitalsAndDigits);
}
