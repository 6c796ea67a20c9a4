namespace HiMtf.Tests;

/// <summary>
/// Reads the "layers" block of docs/architecture.md. A project's name stands alone and unindented. Each indented line
/// below it is one layer, the top one first: the names of its folders, and perhaps a remark after a #.
/// </summary>
internal static class DocumentedLayers
{
    /// <returns>Each folder of the project, with the height of its layer. The bottom layer is 0.</returns>
    public static Dictionary<string, int> Of(string project)
    {
        var block = File.ReadLines(Repository.PathOf("docs/architecture.md"))
            .SkipWhile(line => line != "```layers")
            .TakeWhile(line => line != "```")
            .ToList();
        Assert.True(block.Count > 0, "docs/architecture.md has no block of layers.");

        var layers = block.SkipWhile(line => line != project).Skip(1).TakeWhile(line => line.StartsWith(' '));
        Dictionary<string, int> heights = [];
        foreach (var (height, layer) in layers.Reverse().Index())
        {
            foreach (string folder in layer.Split('#')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries))
                Assert.True(heights.TryAdd(folder, height), $"{project}/{folder} is documented twice.");
        }

        return heights;
    }
}
