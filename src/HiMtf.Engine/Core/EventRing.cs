using Disruptor;
using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Market.Orders;

namespace HiMtf.Engine.Core;

/// <summary>
/// The one way into the core: a Disruptor ring of values, with a circular tape for their bytes. It has one producer,
/// the socket thread, which asks <see cref="HasRoom"/> before each group of events and otherwise leaves its input
/// waiting.
/// </summary>
internal sealed class EventRing
{
    public const int SlotCount = 4096;
    public const long NoEvent = -1;

    /// <summary>
    /// The most that one message can need: a slot for each entry of a MassQuote, and its own bytes twice.
    /// </summary>
    private const int MaxGroupSlots = Request.MaxEntries + 12;
    private const int MaxGroupBytes = 2 * (FixFramer.MaxFrameLength + 8192);
    private const int TapeLength = 1 << 20;

    private readonly ValueRingBuffer<RingEvent> _ring = ValueRingBuffer<RingEvent>.CreateSingleProducer(
        () => default,
        SlotCount,
        new BusySpinWaitStrategy()
    );
    private readonly byte[] _tape = new byte[TapeLength];
    private long _claimed = -1;
    private long _consumed = -1;
    private long _announced = -1;
    private long _tapeHead;
    private long _tapeTail;

    public EventRing()
    {
        Checks = _ring.NewPoller();
        Core = _ring.NewPoller(Checks.Sequence);
        _ring.AddGatingSequences(Core.Sequence);
    }

    public ValueEventPoller<RingEvent> Checks { get; }

    public ValueEventPoller<RingEvent> Core { get; }

    /// <summary>The events that the core has yet to deal with. Any thread may read it.</summary>
    public long Depth
    {
        get
        {
            // The core's place is read first, so that the difference is never negative.
            long handled = Core.Sequence.Value;
            return _ring.Cursor - handled;
        }
    }

    /// <summary>The time that new events get.</summary>
    public Stamp Now { get; set; }

    /// <summary>That time is held short of a midnight until the core is ready for it. Other input waits.</summary>
    public bool IsBehindClock { get; set; }

    /// <summary>
    /// The same moment, for the socket thread's own timeouts. Neither a clock step nor an operator moves it.
    /// </summary>
    public long UptimeUs { get; set; }

    /// <summary>The number of the latest event.</summary>
    public long LastClaimed => _claimed;

    public ref RingEvent LastEvent => ref _ring[_claimed];

    /// <summary>Whether the core has dealt with the event of this number.</summary>
    public bool HasHandled(long number) => Core.Sequence.Value >= number;

    public ReadOnlySpan<byte> TextOf(in RingEvent e) => _tape.AsSpan(e.TextStart, e.TextLength);

    /// <summary>Whether any one group of events will fit.</summary>
    public bool HasRoom()
    {
        // A group's bytes must not wrap, so too short an end of the tape is skipped.
        int toEnd = TapeLength - (int)(_tapeHead & (TapeLength - 1));
        if (toEnd < MaxGroupBytes)
            _tapeHead += toEnd;
        if (Fits())
            return true;

        _consumed = Core.Sequence.Value;
        if (_consumed == _claimed)
            _tapeTail = _tapeHead;
        else if (_consumed < 0)
            _tapeTail = 0;
        else
            _tapeTail = Math.Max(_tapeTail, _ring[_consumed].TapeEnd);
        return Fits();
    }

    /// <summary>Claims the next slot, with these bytes as its text.</summary>
    public ref RingEvent Claim(EventKind kind, ushort session = 0, scoped ReadOnlySpan<byte> text = default)
    {
        if (!_ring.TryNext(out _claimed))
            throw new InvalidOperationException("A slot was claimed without asking for room.");
        ref var e = ref _ring[_claimed];
        e.Kind = kind;
        e.Session = session;
        e.Stamp = Now;
        e.IsBarrier = false;
        e.EndsGroup = false;
        e.IsBusiness = false;
        e.TextStart = (int)(_tapeHead & (TapeLength - 1));
        e.TextLength = 0;
        e.MessageLength = 0;
        Append(ref e, text);
        return ref e;
    }

    /// <summary>Adds to the text of the slot that last put any on the tape.</summary>
    public void Append(ref RingEvent e, scoped ReadOnlySpan<byte> text)
    {
        if (!text.IsEmpty)
            text.CopyTo(_tape.AsSpan(e.TextStart + e.TextLength));
        e.TextLength += text.Length;
        _tapeHead += text.Length;
    }

    public void Claim(Action<VenueCore> task, EventKind kind = EventKind.Task, bool isBarrier = false)
    {
        ref var e = ref Claim(kind);
        e.Task = task;
        e.IsBarrier = isBarrier;
    }

    /// <summary>Hands the slots claimed since the last call to the stages, as one group.</summary>
    public void Publish()
    {
        if (_ring.Cursor == _claimed)
            return;
        ref var last = ref _ring[_claimed];
        last.EndsGroup = true;
        last.TapeEnd = _tapeHead;
        _ring.Publish(_claimed);
    }

    /// <summary>Whether anything has been published since the last call.</summary>
    public bool TakeNews()
    {
        bool hasNews = _announced != _claimed;
        _announced = _claimed;
        return hasNews;
    }

    private bool Fits()
    {
        bool hasSlots = _claimed - _consumed < SlotCount - MaxGroupSlots;
        bool hasTape = _tapeHead - _tapeTail <= TapeLength - MaxGroupBytes;
        return hasSlots && hasTape;
    }
}
