using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.PreTrade;

/// <summary>
/// The rate limits, over a sliding second of elapsed time: a session's own, or for a specialist with none, its firm's
/// capacity in the instrument's class. A refused request does not count.
/// </summary>
internal sealed class Throttle
{
    private const int ClassesPerFirm = 2;

    private SlidingSecond[] _bySession = [];
    private SlidingSecond[] _byFirmAndClass = [];

    public static Reason Explain(in Request request, RuleSnapshot rules, Reason reason)
    {
        int capacity = CapacityFor(request, rules);
        if (capacity > 0)
            reason.Say($"over the specialist's capacity of {capacity} transactions in any second for this class");
        else
            reason.Say($"over the limit of {LimitOf(rules.Sessions[request.Session], rules)} requests in any second");
        return reason.Say($"; send it again in a moment");
    }

    /// <summary>Takes new limits. What was counted under an unchanged limit stays counted.</summary>
    public void Adopt(RuleSnapshot rules)
    {
        var sessionLimits = rules.Sessions.Select(session => LimitOf(session, rules));
        _bySession = Renew(_bySession, [.. sessionLimits]);

        // In the order of CertificateClass.
        var capacities = rules.Firms.SelectMany(firm => new[] { firm.LeveragedTps, firm.InvestmentTps });
        _byFirmAndClass = Renew(_byFirmAndClass, [.. capacities]);
    }

    public bool Passes(in Request request, RuleSnapshot rules, long elapsedUs)
    {
        if (CapacityFor(request, rules) <= 0)
            return _bySession[request.Session].TryCount(elapsedUs);

        int firm = rules.Sessions[request.Session].Firm.Index;
        var certificateClass = rules.Instruments[request.Instrument].Listing.Class;
        return _byFirmAndClass[(ClassesPerFirm * firm) + (int)certificateClass].TryCount(elapsedUs);
    }

    private static int LimitOf(SessionRules session, RuleSnapshot rules) =>
        session.Membership.Tps ?? rules.Rulebook.Settings.DefaultTps;

    /// <returns>Zero if the session's own limit applies.</returns>
    private static int CapacityFor(in Request request, RuleSnapshot rules)
    {
        var session = rules.Sessions[request.Session];
        bool usesFirmCapacity = session.Membership is { Tps: null, Role: Role.Specialist };
        if (!usesFirmCapacity || request.Instrument == Request.NoInstrument)
            return 0;
        var instrument = rules.Instruments[request.Instrument];
        return instrument.Segment == Segment.HiCert ? session.FirmStatus.TpsOf(instrument.Listing.Class) : 0;
    }

    private static SlidingSecond[] Renew(SlidingSecond[] windows, int[] limits)
    {
        var renewed = new SlidingSecond[limits.Length];
        for (int i = 0; i < limits.Length; i++)
        {
            bool isUnchanged = i < windows.Length && windows[i].Limit == limits[i];
            renewed[i] = isUnchanged ? windows[i] : new SlidingSecond(limits[i]);
        }

        return renewed;
    }

    /// <summary>The times of the last requests admitted, as many as the limit. Zero means no limit.</summary>
    private sealed class SlidingSecond(int limit)
    {
        // It grows with use, outside the managed heap, so a session that sends nothing costs nothing.
        private NativeList<long> _admittedUs;
        private int _oldest;

        ~SlidingSecond() => _admittedUs.Dispose();

        public int Limit => limit;

        public bool TryCount(long timeUs)
        {
            if (Limit == 0)
                return true;
            if (_admittedUs.Count < Limit)
            {
                _admittedUs.Add(timeUs);
                return true;
            }

            if (timeUs - _admittedUs[_oldest] < RomeTime.UsPerSecond)
                return false;
            _admittedUs[_oldest] = timeUs;
            _oldest = _oldest + 1 == Limit ? 0 : _oldest + 1;
            return true;
        }
    }
}
