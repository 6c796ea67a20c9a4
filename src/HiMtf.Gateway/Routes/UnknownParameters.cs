using System.Reflection;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Routes;

/// <summary>A misspelt filter would otherwise widen a search in silence.</summary>
internal static class UnknownParameters
{
    /// <returns>A note on the first query parameter that the route does not take; or null if there is none.</returns>
    public static string? NoteOn(HttpContext http) =>
        Find(http) is var (name, nearest) ? $"The parameter {name} is ignored{nearest}." : null;

    /// <summary>For an answer that has no place for a note.</summary>
    public static void Refuse(HttpContext http)
    {
        if (Find(http) is var (name, nearest))
            throw new BadHttpRequestException($"There is no parameter {name}{nearest}.");
    }

    private static (string Name, string Nearest)? Find(HttpContext http)
    {
        var handler = http.GetEndpoint()!.Metadata.GetRequiredMetadata<MethodInfo>();
        var texts = handler.GetParameters().Where(parameter => parameter.ParameterType == typeof(string));
        var known = texts.Select(parameter => parameter.Name!).ToList();
        string? unknown = http.Request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault();
        return unknown is null ? null : (unknown, Names.SayNearest(unknown, known));
    }
}
