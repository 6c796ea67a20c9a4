namespace HiMtf.Gateway.Admin;

internal sealed record SessionView(
    string CompId,
    string Firm,
    string Role,
    bool IsLoggedOn,
    bool IsDisabled,
    long NextIncoming,
    long NextOutgoing,
    long ReportsWaiting,
    int LiveOrders
)
{
    public string? Address { get; init; }
}

internal sealed record FirmView(
    string Name,
    bool IsSuspended,
    bool HasExceptionalCircumstances,
    int LiveOrders,
    int? LeveragedTps,
    int? InvestmentTps
);

internal sealed record RejectCount(string Code, string Session, string Firm, long Count);
