using HiMtf.Engine.Core;
using HiMtf.Engine.MarketData;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Connections;

/// <summary>
/// The socket thread's end of a <see cref="Subscriber"/>: it passes requests on, and gives it its turns.
/// </summary>
internal sealed class FeedSession
{
    private const int MaxRequestsPerSecond = 1_000;

    // A busy market always has more to tell, so a TestRequest waits only for so many turns of updates.
    private const int MaxCatchUpTurns = 16;

    private readonly EventRing _ring;
    private readonly ushort _session;
    private readonly SessionBudget _budget;
    private readonly Action<string> _fail;
    private readonly Subscriber _subscriber;
    private readonly Action<VenueCore> _serveFree;
    private readonly Action<VenueCore> _servePaid;
    private long _second;
    private long _requests;
    private long _lastTurnEvent = EventRing.NoEvent;
    private int? _catchUpTurnsLeft;
    private bool _hasFailed;

    /// <param name="ring">The way to the core.</param>
    /// <param name="session">The session's index.</param>
    /// <param name="budget">Pays for what it asks for.</param>
    /// <param name="fail">Closes its connection.</param>
    public FeedSession(EventRing ring, ushort session, SessionBudget budget, Action<string> fail)
    {
        _ring = ring;
        _session = session;
        _budget = budget;
        _fail = fail;
        _subscriber = new Subscriber(session);
        Action<VenueCore> serve = core => _subscriber.Serve(core.Feed);
        _serveFree = core => Run(core, serve, isCharged: false);
        _servePaid = core => Run(core, serve, isCharged: true);
    }

    /// <summary>A turn is under way, or the last one left something undone.</summary>
    public bool IsBusy => IsTurnUnderWay || _subscriber.HasMore;

    /// <summary>A TestRequest is waiting for it.</summary>
    public bool IsCatchingUp
    {
        get
        {
            if (_catchUpTurnsLeft is not { } turnsLeft)
                return false;
            return IsTurnUnderWay || _subscriber.HasAnswers || (_subscriber.HasMore && turnsLeft > 0);
        }
    }

    private bool IsTurnUnderWay => !_ring.HasHandled(_lastTurnEvent);

    public void Take(FeedRequest request)
    {
        long second = _ring.UptimeUs / RomeTime.UsPerSecond;
        _requests = second == _second ? _requests + 1 : 1;
        _second = second;
        bool isThrottled = _requests > MaxRequestsPerSecond;
        Action<VenueCore> answer = isThrottled
            ? core => Refuse(request, core)
            : core => _subscriber.Take(request, core.Feed);
        Claim(core => Run(core, answer, isCharged: true));
    }

    /// <summary>The regular turn, which the session does not pay for.</summary>
    public void GiveFreeTurn()
    {
        if (!IsTurnUnderWay)
            Claim(_serveFree);
    }

    /// <returns>Whether there was more to do, and room to ask for it.</returns>
    public bool GiveNextTurn()
    {
        if (IsTurnUnderWay || !_subscriber.HasMore || !_ring.HasRoom())
            return false;
        _catchUpTurnsLeft--;
        Claim(_servePaid);
        _ring.Publish();
        return true;
    }

    /// <summary>
    /// Has the subscriber brought up to date. Ask again once it is no longer <see cref="IsCatchingUp"/>.
    /// </summary>
    /// <param name="hasSentAll">A subscriber that is behind in reading gets no new updates for it.</param>
    /// <returns>Whether that is done.</returns>
    public bool CatchUp(bool hasSentAll)
    {
        if (_catchUpTurnsLeft is null)
        {
            _catchUpTurnsLeft = hasSentAll ? MaxCatchUpTurns : 0;
            if (hasSentAll)
                Claim(_servePaid);
            _ring.Publish();
        }

        if (IsCatchingUp)
            return false;
        _catchUpTurnsLeft = null;
        return true;
    }

    private void Claim(Action<VenueCore> turn)
    {
        _ring.Claim(turn);
        _lastTurnEvent = _ring.LastClaimed;
    }

    private void Refuse(FeedRequest request, VenueCore core)
    {
        string text = $"THROTTLE: over {MaxRequestsPerSecond} market data requests in a second";
        FeedRefusal.Send(core.Feed, _session, request, FeedRefusal.TooMuch, text);
    }

    // On the core's thread. Market data only reads the market, so its failure need cost nobody else anything.
    private void Run(VenueCore core, Action<VenueCore> work, bool isCharged)
    {
        if (_hasFailed)
            return;
        long before = core.Feed.Cost;
        try
        {
            work(core);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            _hasFailed = true;
            core.Feed.Entries.Clear();
            core.Feed.LaterEntries.Clear();
            FailAfterCommit(core, $"its market data could not be written: {e.Message}");
        }

        if (isCharged)
            _budget.ChargeFromCore((core.Feed.Cost - before) / SessionBudget.BytesPerUnit);
    }

    private void FailAfterCommit(VenueCore core, string reason) => core.Log.Cue(() => _fail(reason));
}
