namespace HiMtf.Gateway.Admin;

/// <summary>For a firm's token, the firm is given and the venue's totals are null.</summary>
internal sealed record StatusView(
    string CompId,
    DateTime MarketTime,
    string Durability,
    string? Trouble,
    bool HasExceptionalCircumstances,
    int? SessionsLoggedOn,
    long? Orders,
    long? Quotes,
    long? Trades,
    string Operator,
    bool CanChange,
    string? Firm
);

internal sealed record AuditView(DateTime Time, string Author, string Action, string Result);
