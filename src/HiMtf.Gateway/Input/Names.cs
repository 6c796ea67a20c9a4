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

    public static string OneOf(IEnumerable<string> choices) =>
        choices.ToList() is [.. var first, var last] && first.Count > 0
            ? $"{string.Join(", ", first)} or {last}"
            : string.Concat(choices);

    /// <summary>The number of letters to add, drop or change to make one name the other.</summary>
    public static int Distance(string left, string right)
    {
        (left, right) = (KeyOf(left), KeyOf(right));
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left)
        {
            int diagonal = row[0]++;
            for (int i = 1; i <= right.Length; i++)
                (diagonal, row[i]) = (
                    row[i],
                    Math.Min(Math.Min(row[i], row[i - 1]) + 1, diagonal + (letter == right[i - 1] ? 0 : 1))
                );
        }

        return row[^1];
    }
}
