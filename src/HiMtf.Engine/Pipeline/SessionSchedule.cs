using HiMtf.Engine.Connections;
using HiMtf.Engine.Ring;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// Logs out the sessions that have been removed, and resets sequence numbers at their scheduled times.
/// </summary>
internal sealed class SessionSchedule(SessionContexts sessions, EventRing ring)
{
    public void OnTimer()
    {
        foreach (var session in sessions.All)
        {
            if (session.Profile is null)
                session.Connection?.LogOut("The session has been removed");
            else if (ring.Now.MarketUs >= session.NextResetUs)
                Reset(session);
        }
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
