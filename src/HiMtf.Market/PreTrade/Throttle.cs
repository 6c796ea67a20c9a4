using HiMtf.Market.Calendar;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

/// <summary>
/// The rate limits, over a sliding second of elapsed time: a session's own, or for a specialist with none, its firm's
/// capacity in the instrument's class. A refused request does not count.
/// </summary>
internal sealed class Throttle
{
    private SlidingSecond[] _bySession = [];
    private SlidingSecond[] _byFirmAndClass = [];

    public static Reason Explain(in Request request, RuleSnapshot rules, Reason reason) =>
        CapacityFor(request, rules) is > 0 and var capacity
            ? reason.Say(
                $"over the specialist's capacity of {capacity} transactions in any second for this class; send it again in a moment"
            )
            : reason.Say(
                $"over the limit of {LimitOf(rules.Sessions[request.Session], rules)} requests in any second; send it again in a moment"
            );

    /// <summary>Takes new limits. What was counted under an unchanged limit stays counted.</summary>
    public void Adopt(RuleSnapshot rules)
    {
        _bySession = Renew(_bySession, rules.Sessions.Select(session => LimitOf(session, rules)));
        _byFirmAndClass = Renew(
            _byFirmAndClass,
            rules.Firms.SelectMany(firm => (int[])[firm.LeveragedTps, firm.InvestmentTps])
        );
    }

    public bool Passes(in Request request, RuleSnapshot rules, long elapsedUs) =>
        (
            CapacityFor(request, rules) > 0
                ? _byFirmAndClass[
                    (2 * rules.Sessions[request.Session].Firm.Index)
                        + (int)rules.Instruments[request.Instrument].Listing.Class
                ]
                : _bySession[request.Session]
        ).TryCount(elapsedUs);

    private static int LimitOf(SessionRules session, RuleSnapshot rules) =>
        session.Membership.Tps ?? rules.Rulebook.Assumptions.DefaultTps;

    private static int CapacityFor(in Request request, RuleSnapshot rules) =>
        rules.Sessions[request.Session] is { Membership: { Tps: null, Role: Role.Specialist } } session
        && request.Instrument != Request.NoInstrument
        && rules.Instruments[request.Instrument] is { Segment: Segment.HiCert } certificate
            ? session.FirmStatus.TpsOf(certificate.Listing.Class)
            : 0;

    private static SlidingSecond[] Renew(SlidingSecond[] windows, IEnumerable<int> limits) =>
        [
            .. limits.Select(
                (limit, i) =>
                    windows.ElementAtOrDefault(i) is { } window && window.Limit == limit
                        ? window
                        : new SlidingSecond(limit)
            ),
        ];

    /// <summary>The times of the last requests admitted, as many as the limit. Zero means no limit.</summary>
    private sealed class SlidingSecond(int limit)
    {
        private readonly long[] _admittedUs = new long[limit];
        private int _oldest;

        public int Limit => _admittedUs.Length;

        public bool TryCount(long timeUs)
        {
            if (Limit == 0)
                return true;
            if (timeUs - _admittedUs[_oldest] < RomeTime.UsPerSecond)
                return false;
            _admittedUs[_oldest] = timeUs;
            _oldest = _oldest + 1 == Limit ? 0 : _oldest + 1;
            return true;
        }
    }
}
