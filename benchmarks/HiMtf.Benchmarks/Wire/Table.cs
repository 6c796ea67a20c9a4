namespace HiMtf.Benchmarks;

/// <summary>Prints a Markdown table, with titles in the first column and figures in the rest.</summary>
internal static class Table
{
    public static void WriteHeader(params string[] columns)
    {
        WriteRow(columns);
        Console.WriteLine("|---|" + string.Concat(Enumerable.Repeat("---:|", columns.Length - 1)));
    }

    public static void WriteRow(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
