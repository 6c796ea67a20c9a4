namespace HiMtf.Gateway.Admin;

/// <summary>Serves the console from embedded files. They hold no data, so they need no token.</summary>
internal static class ConsoleFiles
{
    private const string Prefix = "console/";

    private static readonly Dictionary<string, string> _types = new()
    {
        [".html"] = "text/html",
        [".css"] = "text/css",
        [".js"] = "text/javascript",
        [".svg"] = "image/svg+xml",
    };

    public static void Map(WebApplication app)
    {
        var assembly = typeof(ConsoleFiles).Assembly;
        foreach (
            string name in assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        )
        {
            app.MapGet(name == $"{Prefix}index.html" ? "/" : name, () =>
                    Results.Stream(
                        assembly.GetManifestResourceStream(name)!,
                        $"{_types[Path.GetExtension(name)]}; charset=utf-8"
                    )
                )
                .ExcludeFromDescription();
        }
    }
}
