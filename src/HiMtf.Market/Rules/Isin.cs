namespace HiMtf.Market.Rules;

/// <summary>The International Securities Identification Number of ISO 6166.</summary>
internal static class Isin
{
    /// <summary>What is wrong with it, or null.</summary>
    public static string? FindFault(string isin)
    {
        bool hasForm = isin is { Length: 12 } && isin[..2].All(char.IsAsciiLetterUpper) && isin.All(IsCapitalOrDigit);
        if (!hasForm)
            return $"'{isin}' is not an ISIN: two letters, nine letters or digits, and a check digit";
        char expected = CheckDigit(isin[..11]);
        return isin[11] == expected ? null : $"{isin} has a wrong check digit; it would be {expected}";
    }

    /// <summary>Luhn's check over the first eleven characters, with each letter written as 10 to 35.</summary>
    public static char CheckDigit(string body)
    {
        int sum = 0;
        bool isDoubled = true;
        foreach (int digit in body.SelectMany(DigitsOf).Reverse())
        {
            sum += isDoubled ? (digit * 2 % 10) + (digit / 5) : digit;
            isDoubled = !isDoubled;
        }

        return (char)('0' + ((10 - (sum % 10)) % 10));
    }

    private static bool IsCapitalOrDigit(char c) => char.IsAsciiLetterUpper(c) || char.IsAsciiDigit(c);

    private static int[] DigitsOf(char c)
    {
        if (char.IsAsciiDigit(c))
            return [c - '0'];
        int number = c - 'A' + 10;
        return [number / 10, number % 10];
    }
}
