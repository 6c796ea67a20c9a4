using HiMtf.Engine.Sessions;

namespace HiMtf.Engine.Outbound;

/// <summary>
/// Works out which reports a member has. A write to a socket proves nothing, since the line may be dead: a report
/// counts as delivered once the member's host has confirmed its bytes, and all earlier reports are delivered too.
/// </summary>
internal sealed class DeliveryTracker
{
    // A circular queue. Each mark says that once so many bytes are confirmed, the reports up to this one are delivered.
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

    private ref (long Bytes, long Report) NewestMark => ref _marks[(_first + _count - 1) % _marks.Length];

    /// <param name="numbers">The session's numbers at the Logon.</param>
    /// <param name="hasAllReports">False if the member must ask for any reports from before the Logon.</param>
    public void Start(in SessionNumbers numbers, bool hasAllReports)
    {
        Delivered = Math.Max(Delivered, numbers.Delivered);
        bool mayHaveMissedSome = !hasAllReports && numbers.Delivered != numbers.Reports;
        _missedThrough = mayHaveMissedSome ? numbers.Reports : 0;
        _missedWereSent = numbers.MaybeSent >= numbers.Reports;

        // Everything that NextExpectedMsgSeqNum passes over has arrived.
        if (hasAllReports && numbers.NextOutgoing > 1)
            _lastLive = numbers.Reports;
    }

    /// <summary>
    /// The member had its chance to ask for the reports that were in doubt, and did not: so it has them.
    /// </summary>
    public void Settle()
    {
        if (_missedThrough == 0 || !_missedWereSent)
            return;
        _lastLive = Math.Max(_lastLive, _missedThrough);
        _missedThrough = 0;
        Mark();
    }

    public void OnSent(int count, SendBuffer buffer, bool isReplay)
    {
        _bytesSent += count;
        MaybeSent = Math.Max(MaybeSent, buffer.ThroughReport);
        if (!buffer.IsEmpty)
            return;
        if (isReplay)
            _lastReplayed = Math.Max(_lastReplayed, buffer.ThroughReport);
        else
            _lastLive = Math.Max(_lastLive, buffer.ThroughReport);
        Mark();
    }

    /// <returns>Whether <see cref="Delivered"/> has moved.</returns>
    public bool Confirm(int unconfirmedBytes)
    {
        long before = Delivered;
        long confirmedBytes = _bytesSent - unconfirmedBytes;
        while (_count > 0 && _marks[_first].Bytes <= confirmedBytes)
        {
            Delivered = Math.Max(Delivered, _marks[_first].Report);
            _first = (_first + 1) % _marks.Length;
            _count--;
        }

        return Delivered > before;
    }

    private void Mark()
    {
        // New reports count only once those that the member missed have been sent again.
        bool hasGap = _lastReplayed < _missedThrough;
        long report = hasGap ? _lastReplayed : Math.Max(_lastLive, _lastReplayed);
        long lastMarked = _count == 0 ? Delivered : NewestMark.Report;
        if (report <= lastMarked)
            return;

        // When there is no room, the newest mark gives way: that can only delay a confirmation.
        _count = Math.Min(_count + 1, _marks.Length);
        NewestMark = (_bytesSent, report);
    }
}
