using System.Text.Json.Serialization;
using HiMtf.Market.Commands;

namespace HiMtf.Gateway.Admin;

/// <summary>The body of every answer that is not a success.</summary>
internal sealed record Problem(IReadOnlyList<string> Faults);

internal sealed record Done(string Status = "done")
{
    /// <summary>
    /// What the operator should know of a change that was made, such as new hours that wait for midnight.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Notes { get; init; }

    /// <summary>What a preview would have warned of.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Warnings { get; init; }
}

internal static class Answers
{
    public static IResult Fault(int status, params IReadOnlyList<string> faults) =>
        Results.Json(new Problem(faults), statusCode: status);

    public static IResult OrNotFound(object? found, string what) =>
        found is null ? CommandResult.NotFound(what).ToAnswer() : Results.Ok(found);

    public static IResult ToAnswer(this CommandResult result) =>
        result.Status switch
        {
            CommandStatus.Done => Results.Ok(
                new Done { Notes = OrNull(result.Notes), Warnings = OrNull(result.Warnings) }
            ),
            CommandStatus.NotFound => Fault(StatusCodes.Status404NotFound, result.Faults),
            CommandStatus.Forbidden => Fault(StatusCodes.Status403Forbidden, result.Faults),
            _ => Fault(StatusCodes.Status422UnprocessableEntity, result.Faults),
        };

    /// <summary>Maps a route that changes something, and has been journalled when it returns.</summary>
    public static RouteHandlerBuilder MapChange(
        this RouteGroupBuilder api,
        string route,
        string summary,
        Delegate handler
    ) =>
        api.MapPost(route, handler)
            .WithSummary(summary)
            .WithMetadata(new ChangeRoute())
            .Produces<Done>()
            .Produces<Problem>(StatusCodes.Status404NotFound)
            .Produces<Problem>(StatusCodes.Status422UnprocessableEntity);

    private static IReadOnlyList<string>? OrNull(IReadOnlyList<string> lines) => lines.Count > 0 ? lines : null;
}
