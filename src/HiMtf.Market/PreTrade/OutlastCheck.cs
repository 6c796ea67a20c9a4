using HiMtf.Market.Orders;

namespace HiMtf.Market.PreTrade;

/// <summary>
/// Orders outlast a failure of the venue, so one may ask for that. The exception is cancel on disconnect.
/// </summary>
internal static class OutlastCheck
{
    public static bool Passes(in Request order, RuleSnapshot rules) =>
        !order.AsksToOutlastFailure || rules.Sessions[order.Session].Membership.CancelOnDisconnectMs is null;

    public static Reason Explain(Reason reason) =>
        reason.Say($"ExecInst(18)=H is not offered on a session with cancel on disconnect; leave it out");
}
