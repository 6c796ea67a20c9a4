using HiMtf.Market.Commands;

namespace HiMtf.Gateway.Admin;

/// <summary>The body of every answer that is not a success.</summary>
internal sealed record Problem(IReadOnlyList<string> Faults);

internal static class Answers
{
    public static IResult Fault(int status, params IReadOnlyList<string> faults) =>
        Results.Json(new Problem(faults), statusCode: status);

    public static IResult OrNotFound(object? found, string what) =>
        found is null ? CommandResult.NotFound(what).ToFault() : Results.Ok(found);

    public static IResult ToFault(this CommandResult refusal) =>
        refusal.Status switch
        {
            CommandStatus.NotFound => Fault(StatusCodes.Status404NotFound, refusal.Faults),
            CommandStatus.Forbidden => Fault(StatusCodes.Status403Forbidden, refusal.Faults),
            CommandStatus.Conflict => Fault(StatusCodes.Status409Conflict, refusal.Faults),
            _ => Fault(StatusCodes.Status422UnprocessableEntity, refusal.Faults),
        };

    public static BadHttpRequestException NotFound(string what) =>
        new($"There is no {what}.", StatusCodes.Status404NotFound);

    public static BadHttpRequestException Unavailable(string why) => new(why, StatusCodes.Status503ServiceUnavailable);
}
