using System.Text.RegularExpressions;

namespace HiMtf.Tests;

public class LinkTests
{
    [Fact]
    public void Every_link_in_the_docs_leads_to_a_file_and_a_heading_that_exist()
    {
        string[] folders = ["", "docs", "fixspec"];
        var pages = folders.SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.md"));
        var links = pages
            .SelectMany(page =>
                Regex
                    .Matches(
                        File.ReadAllText(page),
                        @"\]\((?<to>[^)\s]+)\)|^\[[^\]]+\]: (?<to>\S+)",
                        RegexOptions.Multiline
                    )
                    .Select(link => (Page: page, To: link.Groups["to"].Value))
            )
            .Where(link => !link.To.StartsWith("http", StringComparison.Ordinal))
            .ToList();

        Assert.True(links.Count > 100);
        Assert.All(links, link => Assert.True(Exists(link.Page, link.To)));
    }

    private static bool Exists(string page, string link)
    {
        string[] parts = link.Split('#');
        string path = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page), parts[0]);
        if (parts.Length == 1 || !File.Exists(path))
            return Path.Exists(path);
        var headings = File.ReadLines(path)
            .Where(line => line.StartsWith('#'))
            .Select(line => line.TrimStart('#').Trim());
        return headings.Any(heading =>
            Regex.Replace(heading.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-') == parts[1]
        );
    }
}
