using Disruptor;
using HiMtf.Market;
using HiMtf.Market.PreTrade;

namespace HiMtf.Engine.Core;

/// <summary>The first consumer of the ring. It runs the pre-trade checks on each request, in its slot.</summary>
internal sealed class CheckStage
{
    private readonly EventRing _ring;
    private readonly MatchingCore _market;
    private readonly int _batchLimit;
    private readonly PreTradeChecks _checks = new();
    private readonly EventPoller.ValueHandler<RingEvent> _handler;
    private int _count;
    private bool _metBarrier;

    public CheckStage(EventRing ring, MatchingCore market, int batchLimit)
    {
        _ring = ring;
        _market = market;
        _batchLimit = batchLimit;
        _handler = OnEvent;
    }

    /// <summary>
    /// Checks events up to and including the next barrier. The core must have dealt with all earlier ones.
    /// </summary>
    /// <returns>Whether there were any.</returns>
    public bool Poll(RuleSnapshot? rules)
    {
        if (rules is not null)
            _checks.Adopt(rules);
        _count = 0;
        _metBarrier = false;
        return _ring.Checks.Poll(_handler) == EventPoller.PollState.Processing;
    }

    private bool OnEvent(ref RingEvent e, long sequence, bool endOfBatch)
    {
        if (e.HasRequest)
        {
            var text = _ring.TextOf(e);
            _checks.Run(ref e.Request, text, e.Stamp.ElapsedUs);
            _market.Prefetch(e.Request, text);
        }

        _metBarrier |= e.IsBarrier;
        if (!e.EndsGroup)
            return true;
        _count++;
        return !_metBarrier && _count < _batchLimit;
    }
}
