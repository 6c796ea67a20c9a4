using System.Reflection;

namespace HiMtf.Gateway.Admin;

/// <summary>Serves the console from embedded files. They hold no data, so they need no token.</summary>
internal static class ConsoleFiles
{
    private const string Prefix = "console/";

    private static readonly Assembly _assembly = typeof(ConsoleFiles).Assembly;

    private static readonly Dictionary<string, string> _types = new()
    {
        [".html"] = "text/html",
        [".css"] = "text/css",
        [".js"] = "text/javascript",
        [".svg"] = "image/svg+xml",
    };

    public static void Map(WebApplication app)
    {
        foreach (string name in _assembly.GetManifestResourceNames())
        {
            if (!name.StartsWith(Prefix, StringComparison.Ordinal))
                continue;
            string route = name == $"{Prefix}index.html" ? "/" : name;
            app.MapGet(route, () => Serve(name)).ExcludeFromDescription();
        }
    }

    private static IResult Serve(string name)
    {
        string type = _types[Path.GetExtension(name)];
        return Results.Stream(_assembly.GetManifestResourceStream(name)!, $"{type}; charset=utf-8");
    }
}
