using System.Text.RegularExpressions;

namespace HiMtf.Tests;

/// <summary>A file of the repository's own code.</summary>
/// <param name="Path">From the repository's root, with forward slashes.</param>
/// <param name="Text">The whole file.</param>
internal sealed partial record SourceFile(string Path, string Text)
{
    private static readonly string[] _generatedFolders = ["bin", "obj", "node_modules"];

    public string[] Lines => Text.TrimEnd('\n').Split('\n');

    public string Namespace => NamespaceLine().Match(Text).Groups[1].Value;

    /// <summary>The types that are not nested in another, which the formatter leaves unindented.</summary>
    public IEnumerable<(string Name, bool IsPublic)> Types =>
        TypeDeclaration().Matches(Text).Select(match => (match.Groups["name"].Value, match.Groups["public"].Success));

    public static List<SourceFile> Under(string folder, string extension)
    {
        List<SourceFile> files = [];
        foreach (string path in Directory.GetFiles(Repository.PathOf(folder), $"*{extension}"))
        {
            string text = File.ReadAllText(path).ReplaceLineEndings("\n");
            files.Add(new SourceFile($"{folder}/{System.IO.Path.GetFileName(path)}", text));
        }

        var children = Directory.GetDirectories(Repository.PathOf(folder)).Select(System.IO.Path.GetFileName);
        foreach (string child in children.Except(_generatedFolders))
            files.AddRange(Under($"{folder}/{child}", extension));
        return files;
    }

    [GeneratedRegex(@"^namespace ([\w.]+)", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(
        @"^(?<public>public )?([a-z]+ )*(class|struct|interface|enum|record|delegate \S+) (?<name>[A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex TypeDeclaration();
}
