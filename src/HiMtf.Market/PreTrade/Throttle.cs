namespace HiMtf.Market;

/// <summary>Each session's rate limit, over a sliding second of market time. A refused request does not count.</summary>
internal sealed class Throttle
{
    private SlidingSecond[] _bySession = [];

    public static int LimitOf(SessionRules session, RuleSnapshot rules) => session.Membership.Tps ?? rules.Rulebook.Assumptions.DefaultTps;

    public static Reason Explain(in Request request, RuleSnapshot rules, Reason reason) =>
        reason.Say($"over the limit of {LimitOf(rules.Sessions[request.Session], rules)} requests in any second; send it again in a moment");

    /// <summary>Takes new limits. What was counted under an unchanged limit stays counted.</summary>
    public void Adopt(RuleSnapshot rules) =>
        _bySession = [.. rules.Sessions.Select((session, i) => SlidingSecond.For(LimitOf(session, rules), _bySession.ElementAtOrDefault(i)))];

    public bool Passes(in Request request) => _bySession[request.Session].TryCount(request.TimeUs);

    /// <summary>The times of the last requests admitted, as many as the limit. Zero means no limit.</summary>
    private sealed class SlidingSecond(int limit)
    {
        private readonly long[] _admittedUs = new long[limit];
        private int _oldest;

        public static SlidingSecond For(int limit, SlidingSecond? current) => current?._admittedUs.Length == limit ? current : new SlidingSecond(limit);

        public bool TryCount(long timeUs)
        {
            if (_admittedUs.Length == 0)
                return true;
            if (timeUs - _admittedUs[_oldest] < RomeTime.UsPerSecond)
                return false;
            _admittedUs[_oldest] = timeUs;
            _oldest = _oldest + 1 == _admittedUs.Length ? 0 : _oldest + 1;
            return true;
        }
    }
}
