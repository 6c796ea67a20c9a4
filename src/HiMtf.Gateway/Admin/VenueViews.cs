namespace HiMtf.Gateway.Admin;

internal sealed record StatusView(
    string CompId,
    DateTime MarketTime,
    string Durability,
    string? Trouble,
    bool HasExceptionalCircumstances,
    int SessionsLoggedOn,
    long Orders,
    long Quotes,
    long Trades,
    string Operator,
    bool CanChange
);

internal sealed record AuditView(DateTime Time, string Author, string Action, string Result);
