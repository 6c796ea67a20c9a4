using Microsoft.AspNetCore.Http.Features;

namespace HiMtf.Gateway.Admin;

/// <summary>
/// Lets a name in a path have any character. The server unescapes all but a slash, after which "%2F" could stand for
/// either. So routes are matched on the path as it came, and their values are unescaped once.
/// </summary>
internal static class EscapedNames
{
    public static Task KeepEscapedAsync(HttpContext http, RequestDelegate next)
    {
        string target = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        if (target.StartsWith("/api/", StringComparison.OrdinalIgnoreCase))
            http.Request.Path = new PathString(target.Split('?')[0]);
        return next(http);
    }

    public static Task UnescapeAsync(HttpContext http, RequestDelegate next)
    {
        var values = http.Request.RouteValues;
        foreach (var (name, value) in values.ToList())
            values[name] = value is string text ? Uri.UnescapeDataString(text) : value;
        return next(http);
    }
}
