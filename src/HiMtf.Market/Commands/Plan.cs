using HiMtf.Market.Rules;

namespace HiMtf.Market.Commands;

/// <summary>
/// A command that has been judged, and has changed nothing yet. A preview is its result alone, so the two cannot
/// differ.
/// </summary>
/// <param name="CarryOut">Null if there is nothing to do.</param>
internal sealed record Plan(CommandResult Result, Action? CarryOut = null)
{
    public static implicit operator Plan(CommandResult result) => new(result);

    /// <summary>A plan that changes those of these values that differ.</summary>
    public static Plan To(Action carryOut, params IEnumerable<ValueChange> changes) =>
        new(CommandResult.Done with { Changes = ValueChange.Among(changes) }, carryOut);

    public Plan Cancelling(CancelledOrders orders) => this with { Result = Result with { Cancelled = orders } };

    public Plan Noting(params IEnumerable<string> notes) => this with { Result = Result with { Notes = [.. notes] } };

    public Plan Warning(params IEnumerable<string> warnings) =>
        this with
        {
            Result = Result with { Warnings = [.. Result.Warnings, .. warnings] },
        };
}
