using HiMtf.Engine.Sessions;

namespace HiMtf.Engine.Outbound;

/// <summary>
/// Works out which reports a member has. A write to a socket proves nothing, since the line may be dead: a report counts
/// as delivered once the member's host has confirmed its bytes, and all earlier reports are delivered too.
/// </summary>
internal sealed class DeliveryTracker
{
    private readonly (long Bytes, long Report)[] _marks = new (long, long)[64];
    private int _first;
    private int _count;
    private long _bytesSent;
    private long _lastLive;
    private long _lastReplayed;
    private long _missedThrough;
    private bool _missedWereSent;

    public long Delivered { get; private set; }

    public long MaybeSent { get; private set; }

    public bool HasUnconfirmed => _count > 0;

    /// <param name="numbers">The session's numbers at the Logon.</param>
    /// <param name="hasAllReports">False if the member must ask for any reports from before the Logon.</param>
    public void Start(in SessionNumbers numbers, bool hasAllReports)
    {
        Delivered = Math.Max(Delivered, numbers.Delivered);
        _missedThrough = hasAllReports || numbers.Delivered == numbers.Reports ? 0 : numbers.Reports;
        _missedWereSent = numbers.MaybeSent >= numbers.Reports;

        // Everything that NextExpectedMsgSeqNum passes over has arrived.
        _lastLive = hasAllReports && numbers.NextOutgoing > 1 ? numbers.Reports : _lastLive;
    }

    /// <summary>The member had its chance to ask for the reports that were in doubt, and did not: so it has them.</summary>
    public void Settle()
    {
        if (_missedThrough == 0 || !_missedWereSent)
            return;
        (_lastLive, _missedThrough) = (Math.Max(_lastLive, _missedThrough), 0);
        Mark();
    }

    public void OnSent(int count, SendBuffer chunk, bool isReplay)
    {
        _bytesSent += count;
        MaybeSent = Math.Max(MaybeSent, chunk.ThroughReport);
        if (!chunk.IsEmpty)
            return;
        if (isReplay)
            _lastReplayed = Math.Max(_lastReplayed, chunk.ThroughReport);
        else
            _lastLive = Math.Max(_lastLive, chunk.ThroughReport);
        Mark();
    }

    /// <returns>Whether <see cref="Delivered"/> has moved.</returns>
    public bool Confirm(int unconfirmedBytes)
    {
        long before = Delivered;
        for (
            ;
            _count > 0 && _marks[_first].Bytes <= _bytesSent - unconfirmedBytes;
            _first = (_first + 1) % _marks.Length, _count--
        )
            Delivered = Math.Max(Delivered, _marks[_first].Report);
        return Delivered > before;
    }

    private void Mark()
    {
        long report = _lastReplayed >= _missedThrough ? Math.Max(_lastLive, _lastReplayed) : _lastReplayed;
        if (report <= (_count == 0 ? Delivered : _marks[(_first + _count - 1) % _marks.Length].Report))
            return;

        // When there is no room, the newest mark gives way: that can only delay a confirmation.
        _count = Math.Min(_count + 1, _marks.Length);
        _marks[(_first + _count - 1) % _marks.Length] = (_bytesSent, report);
    }
}
