using HiMtf.Market.Orders;

namespace HiMtf.Market.PreTrade;

/// <summary>An order or quote that is resent long after it was meant is not carried out. A cancel always is.</summary>
internal static class StaleCheck
{
    private const int MsPerSecond = 1_000;

    public static bool Passes(in Request request, RuleSnapshot rules) =>
        request.AgeMs == 0 || request.AgeMs <= rules.Rulebook.Settings.StaleAfterSeconds * MsPerSecond;

    public static Reason Explain(in Request request, RuleSnapshot rules, Reason reason)
    {
        if (request.AgeMs == Request.UnknownAge)
            reason.Say($"it is resent with no OrigSendingTime(122), so its age is not known; ");
        else
            reason.Say($"it was first sent over {rules.Rulebook.Settings.StaleAfterSeconds} seconds ago; ");
        return reason.Say($"if it was not carried out then and is still wanted, send it anew with a new id");
    }
}
