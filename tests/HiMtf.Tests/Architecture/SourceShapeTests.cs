using System.Text.RegularExpressions;

namespace HiMtf.Tests;

/// <summary>The limits that the formatters do not keep: they wrap no comment, and split no file.</summary>
public partial class SourceShapeTests
{
    private const int MaxColumns = 120;
    private const int MaxLines = 400;

    private static readonly string[] _folders = ["src", "tests", "benchmarks", "tools"];
    private static readonly string[] _extensions = [".cs", ".js", ".cpp"];

    [Fact]
    public void No_file_passes_400_lines()
    {
        var faults = Files()
            .Where(file => file.Lines.Length > MaxLines)
            .Select(file => $"{file.Path} has {file.Lines.Length} lines")
            .ToList();
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public void No_line_passes_120_columns_unless_a_string_makes_it_long()
    {
        var faults = Files().SelectMany(LongLinesOf).ToList();
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static List<SourceFile> Files()
    {
        var files = _folders.SelectMany(folder => _extensions.SelectMany(type => SourceFile.Under(folder, type)));
        Assert.NotEmpty(files);
        return [.. files];
    }

    private static IEnumerable<string> LongLinesOf(SourceFile file)
    {
        string multilineQuote = file.Path.EndsWith(".js", StringComparison.Ordinal) ? "`" : new string('"', 3);
        bool isInString = false;
        foreach (var (index, line) in file.Lines.Index())
        {
            if (line.Length > MaxColumns && !isInString && !IsLongForItsString(line))
                yield return $"{file.Path}:{index + 1} has {line.Length} columns";

            bool isComment = line.TrimStart().StartsWith("//", StringComparison.Ordinal);
            if (!isComment && line.AsSpan().Count(multilineQuote) % 2 == 1)
                isInString = !isInString;
        }
    }

    // The line ends in a string and its punctuation, has no comment, and would fit if its strings were empty.
    private static bool IsLongForItsString(string line)
    {
        string code = StringLiteral().Replace(line, "''");
        bool endsInString = EndingInString().IsMatch(code);
        bool hasComment = code.Contains("//", StringComparison.Ordinal);
        return endsInString && !hasComment && code.Length <= MaxColumns;
    }

    [GeneratedRegex(@"(?<quote>[""'`])(\\.|[^\\])*?\k<quote>")]
    private static partial Regex StringLiteral();

    [GeneratedRegex(@"''(u8)?[)\]},; +]*$")]
    private static partial Regex EndingInString();
}
