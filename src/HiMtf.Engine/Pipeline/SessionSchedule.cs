using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Market.Orders;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// Logs out the sessions that have been removed, resets sequence numbers at their scheduled times, and tells the
/// operator of stale requests.
/// </summary>
internal sealed class SessionSchedule(SessionContexts sessions, EventRing ring, VenueStats stats, AlertRaiser alerts)
{
    public void OnTimer()
    {
        foreach (var session in sessions.All)
        {
            if (session.Profile is null)
                session.Connection?.LogOut("The session has been removed");
            else if (ring.Now.MarketUs >= session.NextResetUs)
                Reset(session);
            AlertIfStale(session);
        }
    }

    private void AlertIfStale(SessionContext session)
    {
        long told = session.StaleRequestsTold;
        session.StaleRequestsTold = stats.RejectsOf(session.Index, RejectCode.Stale);
        if (session.StaleRequestsTold <= told)
            return;

        string compId = session.Identity.MemberCompId;
        alerts.Raise(
            $"stale-{compId}",
            $"{compId} has resent old requests, which were refused as STALE. "
                + "Its engine may have kept its sequence numbers through a reset."
        );
    }

    private void Reset(SessionContext session)
    {
        session.Connection?.LogOut("Scheduled sequence reset");
        if (session.Connection is not null || session.ChangesUnderWay > 0 || !ring.HasRoom())
            return;
        session.ChangesUnderWay++;
        ClaimReset(session);
        ring.Publish();
    }

    // Apart from its caller, so that the closure is made only when it is needed.
    private void ClaimReset(SessionContext session) =>
        ring.Claim(core =>
        {
            core.Sessions.ResetAtNextLogon(session.Index, core.Now.MarketUs);
            core.Log.Cue(() => session.ChangesUnderWay--);
        });
}
