namespace HiMtf.Engine;

/// <summary>The socket thread's end of a <see cref="Subscriber"/>: it passes requests on, and gives it its turns.</summary>
internal sealed class FeedTap
{
    private const int MaxRequestsPerSecond = 1_000;

    private readonly EventRing _ring;
    private readonly ushort _session;
    private readonly Subscriber _subscriber;
    private readonly Action<CoreStage> _serve;
    private long _second, _requests;

    public FeedTap(EventRing ring, ushort session)
    {
        (_ring, _session, _subscriber) = (ring, session, new Subscriber(session));
        _serve = _subscriber.Serve;
    }

    public void Take(FeedRequest request)
    {
        long second = _ring.Now.RealUs / RomeTime.UsPerSecond;
        (_second, _requests) = (second, second == _second ? _requests + 1 : 1);
        if (_requests <= MaxRequestsPerSecond)
            _ring.Claim(core => _subscriber.Take(request, core));
        else
            _ring.Claim(core => FeedRefusal.Send(core.Feed, _session, request, FeedRefusal.TooMuch, $"THROTTLE: over {MaxRequestsPerSecond} market data requests in a second"));
    }

    public void GiveTurn() => _ring.Claim(_serve);
}
