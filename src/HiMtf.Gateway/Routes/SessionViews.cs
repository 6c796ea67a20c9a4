using System.Text.RegularExpressions;
using HiMtf.Engine.Connections;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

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

    /// <summary>Null unless a connection of the session has ended in this process.</summary>
    public DisconnectView? LastDisconnect { get; init; }
}

internal sealed record DisconnectView(DateTime Time, string Reason);

internal sealed record FirmView(
    string Name,
    bool IsSuspended,
    bool HasExceptionalCircumstances,
    int LiveOrders,
    int? LeveragedTps,
    int? InvestmentTps
)
{
    /// <summary>venue or firm; or null while it may trade.</summary>
    public string? SuspendedBy { get; init; }
}

internal sealed record RejectCount(string Code, string Session, string Firm, long Count);

/// <param name="Time">Of the latest.</param>
/// <param name="CompId">As the Logon gave it; empty if there was none.</param>
internal sealed partial record RefusedLogonView(DateTime Time, string CompId, string Address, string Cause, long Count)
{
    public static RefusedLogonView Of(RefusedLogon logon) =>
        new(RomeTime.ToLocal(logon.LastUs), logon.CompId, $"{logon.Address}", logon.Cause, logon.Count);

    /// <summary>A certificate that is not the session's may be another firm's, so it is not named.</summary>
    public RefusedLogonView ForFirm() => this with { Cause = Fingerprint().Replace(Cause, "") };

    [GeneratedRegex(", [0-9A-Fa-f]{40,},")]
    private static partial Regex Fingerprint();
}
