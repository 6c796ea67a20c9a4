using System.Text;

namespace HiMtf.Gateway.Input;

/// <summary>Matches the names of columns, settings and choices however they were typed.</summary>
internal static class Names
{
    /// <summary>"Reference Price", "reference_price" and "referencePrice" give one key. Accents do not count.</summary>
    public static string KeyOf(string name)
    {
        var key = new StringBuilder(name.Length);
        bool hasLetter = false;
        foreach (char character in name)
        {
            if (char.IsLetterOrDigit(character))
                key.Append(WithoutAccent(char.ToUpperInvariant(character)));
            hasLetter |= char.IsLetter(character);
        }

        // With no letter, the signs matter: -1 is not 1.
        return hasLetter ? key.ToString() : name;
    }

    /// <param name="names">With a comma and a space between.</param>
    public static string[] KeysOf(string names) =>
        Array.ConvertAll(names.Split(", ", StringSplitOptions.RemoveEmptyEntries), KeyOf);

    public static string? Find(string name, IEnumerable<string> valid)
    {
        string key = KeyOf(name);
        return valid.FirstOrDefault(candidate => KeyOf(candidate) == key);
    }

    public static string Nearest(string name, IEnumerable<string> valid) =>
        valid.MinBy(candidate => Distance(name, candidate))!;

    /// <summary>Words to end a sentence with: "; the nearest is BANK1". Nothing if none is near.</summary>
    public static string SayNearest(string name, IEnumerable<string> valid) =>
        Nearest(name, valid.Where(each => IsNear(name, each))) is { } nearest ? $"; the nearest is {nearest}" : "";

    /// <summary>Whether a third of its letters at most are wrong, or one name is a part of the other.</summary>
    public static bool IsNear(string name, string valid)
    {
        const int MinPart = 4;
        var (key, validKey) = (KeyOf(name), KeyOf(valid));
        var (shorter, longer) = key.Length < validKey.Length ? (key, validKey) : (validKey, key);
        return Distance(name, valid) <= Math.Max(1, longer.Length / 3)
            || (shorter.Length >= MinPart && longer.Contains(shorter, StringComparison.Ordinal));
    }

    /// <summary>Whether a name is so near a valid one that a slip of the hand is the likely cause.</summary>
    public static bool IsSlipFor(string name, string valid)
    {
        int slips = KeyOf(valid).Length switch
        {
            < 5 => 0,
            < 8 => 1,
            _ => 2,
        };
        return Distance(name, valid) <= slips;
    }

    /// <summary>Lists choices as "a, b or c".</summary>
    public static string OneOf(IEnumerable<string> choices)
    {
        string[] all = [.. choices];
        if (all.Length < 2)
            return string.Concat(all);
        return $"{string.Join(", ", all[..^1])} or {all[^1]}";
    }

    /// <summary>The number of letters to add, drop, change or swap to make one name the other.</summary>
    public static int Distance(string left, string right)
    {
        left = KeyOf(left);
        right = KeyOf(right);

        // The table of Damerau and Levenshtein, by rows: row[j] is the distance to the first j letters on the right.
        int[] rowBefore = [];
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        for (int i = 1; i <= left.Length; i++)
        {
            int[] next = new int[row.Length];
            next[0] = i;
            for (int j = 1; j <= right.Length; j++)
            {
                int byAddingOrDropping = Math.Min(row[j], next[j - 1]) + 1;
                int byChanging = left[i - 1] == right[j - 1] ? row[j - 1] : row[j - 1] + 1;
                bool areSwapped = i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1];
                int bySwapping = areSwapped ? rowBefore[j - 2] + 1 : int.MaxValue;
                next[j] = Math.Min(Math.Min(byAddingOrDropping, byChanging), bySwapping);
            }

            rowBefore = row;
            row = next;
        }

        return row[^1];
    }

    private static char WithoutAccent(char capital) =>
        capital switch
        {
            'À' or 'Á' => 'A',
            'È' or 'É' => 'E',
            'Ì' or 'Í' => 'I',
            'Ò' or 'Ó' => 'O',
            'Ù' or 'Ú' => 'U',
            _ => capital,
        };
}
