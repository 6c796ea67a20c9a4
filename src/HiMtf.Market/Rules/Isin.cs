namespace HiMtf.Market.Rules;

/// <summary>The International Securities Identification Number of ISO 6166.</summary>
internal static class Isin
{
    /// <summary>What is wrong with it, or null.</summary>
    public static string? FindFault(string isin)
    {
        if (
            isin.Length != 12
            || !isin[..2].All(char.IsAsciiLetterUpper)
            || !isin.All(c => char.IsAsciiLetterUpper(c) || char.IsAsciiDigit(c))
        )
            return $"'{isin}' is not an ISIN: two letters, nine letters or digits, and a check digit";
        char expected = CheckDigit(isin[..11]);
        return isin[11] == expected ? null : $"{isin} has a wrong check digit; it would be {expected}";
    }

    /// <summary>Luhn's check over the first eleven characters, with each letter written as 10 to 35.</summary>
    public static char CheckDigit(string body)
    {
        int sum = body.SelectMany(c =>
                char.IsAsciiDigit(c) ? [c - '0'] : (int[])[(c - 'A' + 10) / 10, (c - 'A' + 10) % 10]
            )
            .Reverse()
            .Select((digit, i) => i % 2 == 0 ? (digit * 2 % 10) + (digit / 5) : digit)
            .Sum();
        return (char)('0' + ((10 - (sum % 10)) % 10));
    }
}
