using System.Reflection;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Routes;

/// <summary>A misspelt filter would otherwise widen a search in silence.</summary>
internal static class UnknownParameters
{
    /// <returns>A note on the first query parameter that the route does not take; or null if there is none.</returns>
    public static string? NoteOn(HttpContext http)
    {
        var handler = http.GetEndpoint()!.Metadata.GetRequiredMetadata<MethodInfo>();
        var texts = handler.GetParameters().Where(parameter => parameter.ParameterType == typeof(string));
        var known = texts.Select(parameter => parameter.Name!).ToList();
        string? unknown = http.Request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault();
        return unknown is null ? null : $"The parameter {unknown} is ignored{Names.SayNearest(unknown, known)}.";
    }
}
