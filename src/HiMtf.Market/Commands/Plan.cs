using HiMtf.Market.Rules;

namespace HiMtf.Market.Commands;

/// <summary>
/// A change that has been judged, and has changed nothing yet. Its result serves as the preview and as the answer.
/// </summary>
/// <param name="CarryOut">Null if there is nothing to do.</param>
internal sealed record Plan(CommandResult Result, Action? CarryOut = null)
{
    /// <summary>
    /// Only doing it shows how many orders go, as when a book trades or time passes. So its preview is tried on a copy
    /// of the market, and the real call counts afterwards.
    /// </summary>
    public bool NeedsRehearsal { get; init; }

    public bool IsDone => Result.Status == CommandStatus.Done;

    public static implicit operator Plan(CommandResult result) => new(result);

    /// <summary>A plan that changes those of these values that differ.</summary>
    public static Plan To(Action carryOut, params IEnumerable<ValueChange> changes) =>
        new(CommandResult.Done with { Changes = ValueChange.Among(changes) }, carryOut);

    public Plan Cancelling(CancelledOrders orders) =>
        this with
        {
            Result = Result with { Cancelled = CancelledOrders.Sum(Result.Cancelled, orders) },
        };

    public Plan Noting(params IEnumerable<string> notes) =>
        this with
        {
            Result = Result with { Notes = [.. Result.Notes, .. notes] },
        };

    public Plan Warning(params IEnumerable<string> warnings) =>
        this with
        {
            Result = Result with { Warnings = [.. Result.Warnings, .. warnings] },
        };

    /// <summary>This, and then another whose only changes are its cancels.</summary>
    public Plan Then(Plan next)
    {
        if (!IsDone)
            return this;

        // Both may take the same order, and only doing them tells.
        bool mayCountTwice = Result.Cancelled.HasAny && next.Result.Cancelled.HasAny;
        return Cancelling(next.Result.Cancelled).Warning(next.Result.Warnings) with
        {
            CarryOut = CarryOut + next.CarryOut,
            NeedsRehearsal = NeedsRehearsal || mayCountTwice,
        };
    }
}
