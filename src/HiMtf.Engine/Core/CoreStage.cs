using Disruptor;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Core;

/// <summary>
/// The second consumer of the ring. It hands each checked event to the core, which turns it into records.
/// </summary>
internal sealed class CoreStage
{
    private readonly EventRing _ring;
    private readonly VenueCore _core;
    private readonly EventPoller.ValueHandler<RingEvent> _handler;
    private long _horizonUs;
    private long _nextDueMarketUs = long.MaxValue;
    private long _nextDueElapsedUs = long.MaxValue;

    public CoreStage(EventRing ring, VenueCore core)
    {
        _ring = ring;
        _core = core;
        _handler = OnEvent;
        _horizonUs = core.Market.HorizonUs;
    }

    /// <inheritdoc cref="Sessions.SessionBudgets.NeedsStep"/>
    public bool NeedsStep => _core.Budgets.NeedsStep;

    /// <inheritdoc cref="Market.MatchingCore.HorizonUs"/>
    public long HorizonUs => Volatile.Read(ref _horizonUs);

    /// <summary>How long after a moment the core next needs a tick. Any thread may call it.</summary>
    public long DueInUs(Moment now)
    {
        long byMarketClockUs = Volatile.Read(ref _nextDueMarketUs) - now.MarketUs;
        long byElapsedTimeUs = Volatile.Read(ref _nextDueElapsedUs) - now.ElapsedUs;
        return Math.Min(byMarketClockUs, byElapsedTimeUs);
    }

    /// <summary>Deals with every event that has been checked.</summary>
    public void Poll()
    {
        _ring.Core.Poll(_handler);
        var due = _core.Market.NextDue;
        Volatile.Write(ref _nextDueMarketUs, due.MarketUs);
        Volatile.Write(ref _nextDueElapsedUs, due.ElapsedUs);
        Volatile.Write(ref _horizonUs, _core.Market.HorizonUs);
    }

    private bool OnEvent(ref RingEvent e, long sequence, bool endOfBatch)
    {
        var core = _core;
        if (e.Kind != EventKind.Query && e.Stamp != core.Now)
            core.AdvanceTo(e.Stamp);

        switch (e.Kind)
        {
            case EventKind.Request:
                core.Handle(e.Request, _ring.TextOf(e));
                break;
            case EventKind.Step:
                core.Step();
                break;
            case EventKind.Received:
                var text = _ring.TextOf(e);
                core.Sessions.Receive(e.Session, (uint)e.Number, e.IsBusiness, text[..e.MessageLength]);
                if (e.IsBusiness)
                    core.Handle(e.Request, text);
                break;
            case EventKind.Send:
                core.Sessions.Send(e.Session, e.Type, _ring.TextOf(e), e.IsBusiness);
                break;
            case EventKind.Tick when e.IsBarrier:
                // So that a restart does not take the market clock back by more than a minute.
                core.Log.WriteTime();
                break;
            case EventKind.Task or EventKind.Query:
                e.Task!(core);
                e.Task = null;
                core.Market.Work.TakeUnits();
                break;
        }

        core.Budgets.Update();
        return true;
    }
}
