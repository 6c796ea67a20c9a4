using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

/// <summary>The session's role allows the request, and its firm is not suspended.</summary>
internal static class PermissionCheck
{
    public static bool Passes(in Request request, RuleSnapshot rules)
    {
        var session = rules.Sessions[request.Session];
        if (!session.IsListed)
            return false;

        var role = session.Membership.Role;
        if (request.Kind is RequestKind.Status or RequestKind.MassStatus)
            return role != Role.MarketData;
        if (session.FirmStatus.IsSuspended)
            return false;
        if (!request.IsQuoting)
            return role is Role.Member or Role.Specialist;
        if (role != Role.Specialist)
            return false;

        // Whether it needs an instrument is for the next check to say.
        if (request.Instrument == Request.NoInstrument)
            return true;
        return rules.Instruments[request.Instrument].Specialist == session.Firm;
    }

    public static Reason Explain(in Request request, SessionRules session, Reason reason)
    {
        if (session.FirmStatus.IsSuspended)
            return reason.Say($"firm {session.Firm.Name} is suspended; the venue's operator can resume it");
        if (request.IsQuoting)
            return reason.Say($"only the instrument's specialist may quote, on a specialist session");
        return reason.Say($"session {session.Membership.CompId} cannot trade; use a member or specialist session");
    }
}
