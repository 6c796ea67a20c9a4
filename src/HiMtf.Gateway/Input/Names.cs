namespace HiMtf.Gateway.Input;

/// <summary>Matches the names of columns, settings and choices however they were typed.</summary>
internal static class Names
{
    /// <summary>"Reference Price", "reference_price" and "referencePrice" all give the same key.</summary>
    public static string KeyOf(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    public static string? Find(string name, IEnumerable<string> valid)
    {
        string key = KeyOf(name);
        return valid.FirstOrDefault(candidate => KeyOf(candidate) == key);
    }

    public static string Nearest(string name, IEnumerable<string> valid) =>
        valid.MinBy(candidate => Distance(name, candidate))!;

    /// <summary>Lists choices as "a, b or c".</summary>
    public static string OneOf(IEnumerable<string> choices)
    {
        string[] all = [.. choices];
        if (all.Length < 2)
            return string.Concat(all);
        return $"{string.Join(", ", all[..^1])} or {all[^1]}";
    }

    /// <summary>The number of letters to add, drop or change to make one name the other.</summary>
    public static int Distance(string left, string right)
    {
        left = KeyOf(left);
        right = KeyOf(right);

        // Levenshtein's table, a row at a time: row[i] is the distance so far to the first i letters on the right.
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left)
        {
            int diagonal = row[0];
            row[0]++;
            for (int i = 1; i <= right.Length; i++)
            {
                int byAddingOrDropping = Math.Min(row[i], row[i - 1]) + 1;
                int byChanging = letter == right[i - 1] ? diagonal : diagonal + 1;
                diagonal = row[i];
                row[i] = Math.Min(byAddingOrDropping, byChanging);
            }
        }

        return row[^1];
    }
}
