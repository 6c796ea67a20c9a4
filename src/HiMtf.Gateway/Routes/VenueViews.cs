using HiMtf.Engine.Records;
using HiMtf.Gateway.Admin;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

/// <summary>For a firm's token, the firm is given and the venue's totals are null.</summary>
internal sealed record StatusView(
    string CompId,
    DateTime MarketTime,
    string Durability,
    string? Trouble,
    bool HasExceptionalCircumstances,
    IReadOnlyList<string> HaltedSegments,
    int? SessionsLoggedOn,
    long? Orders,
    long? Quotes,
    long? Trades,
    string Operator,
    bool CanChange,
    string? Firm
)
{
    public bool IsOnHold { get; init; }

    /// <summary>The venue runs with --market-time.</summary>
    public bool CanMoveClock { get; init; }
}

/// <param name="Action">The call as it was made.</param>
/// <param name="Summary">The same in words.</param>
/// <param name="Changes">The first few of <paramref name="ChangeCount"/>.</param>
internal sealed record AuditView(
    DateTime Time,
    string Author,
    string Action,
    string Result,
    string Summary,
    string? Reason,
    IReadOnlyList<ChangeView> Changes,
    int ChangeCount,
    int? OrdersCancelled,
    int? OrdersWaiting,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<string> Faults
)
{
    public static AuditView Of(AuditEntry entry) =>
        new(
            RomeTime.ToLocal(entry.TimeUs),
            entry.Author,
            entry.Action,
            Words.Of(entry.Status),
            entry.Summary ?? entry.Action,
            entry.Reason,
            Array.ConvertAll(entry.Changes ?? [], ChangeView.Of),
            entry.ChangeCount ?? 0,
            entry.OrdersCancelled,
            entry.OrdersWaiting,
            entry.Warnings ?? [],
            entry.Faults ?? []
        );
}
