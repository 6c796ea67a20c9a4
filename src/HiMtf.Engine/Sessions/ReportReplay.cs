using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// Sends a range of sequence numbers: each report as it was, and a gap fill for every run of anything else.
/// </summary>
internal sealed class ReportReplay : Replay
{
    private const int GapFillRoom = 512;

    private readonly ReplayPlan _plan;
    private int _bookmark = -1;
    private long _report;
    private long _nextSeqNum;
    private bool _isPastRange;

    public ReportReplay(ReplayContext context, ReplayPlan plan)
        : base(context)
    {
        _plan = plan;
        _nextSeqNum = plan.First;
        MoveToNextBookmark();
    }

    /// <summary>The reports that it has put in its buffers.</summary>
    public ReportSet Sent { get; } = new();

    /// <summary>Whether some of the range was in segments that have been archived.</summary>
    public bool MissedArchived { get; private set; }

    /// <summary>How many of the reports in those are not known to have been read.</summary>
    public long UnreadMissed { get; private set; }

    // The last report that the current bookmark leads to.
    private long LastReport =>
        _bookmark + 1 < _plan.Bookmarks.Length ? _plan.Bookmarks[_bookmark + 1].Report - 1 : _plan.Numbers.Reports;

    private bool IsBookmarkDone => _report == LastReport;

    protected override void Fill(SendBuffer buffer)
    {
        while (!_isPastRange)
        {
            if (IsBookmarkDone || _plan.NotCarried.Contains(new ReportRange(_report + 1, LastReport)))
            {
                MoveToNextBookmark();
                continue;
            }

            var scan = ScanFrame(buffer);
            bool needsAnotherStep = scan == FrameScan.Stopped && !_isPastRange && !IsBookmarkDone;
            if (needsAnotherStep)
                return;
            if (scan == FrameScan.Archived)
                SkipArchived();
        }

        FillGap(buffer, _plan.Last + 1);
        IsFinished = true;
    }

    protected override bool Take(in Outgoing message, SendBuffer buffer)
    {
        if (IsBookmarkDone)
            return false;
        if (!message.Sent.IsReport)
            return true;

        long seqNum = _plan.SeqNumOf(_report + 1, message.Sent);
        _isPastRange = seqNum > _plan.Last;
        if (_isPastRange || buffer.Free.Length < message.MaxEncodedLength + (2 * GapFillRoom))
            return false;

        _report++;
        if (seqNum < _nextSeqNum || _report <= _plan.WithheldThrough)
            return true;
        Sent.Add(_report);
        FillGap(buffer, seqNum);
        if (TryEncode(message, HeaderOf(message, seqNum), buffer))
            _nextSeqNum++;
        return true;
    }

    private Header HeaderOf(in Outgoing message, long seqNum)
    {
        bool isCarried = _report <= _plan.Numbers.LastCarried;
        long originalUs = isCarried ? _plan.Numbers.CarriedAtUs : message.TimeUs;
        long nowUs = Context.Clock.NowUs();
        return message.Header with
        {
            SeqNum = seqNum,
            SendingTimeUs = _plan.IsResend ? nowUs : FirstSendingTimeUs(originalUs),

            // After the clock has stepped back, a member would refuse an original that is later than its copy.
            OrigSendingTimeUs = _plan.IsResend ? Math.Min(originalUs, nowUs) : 0,
            PossResend = isCarried && _report <= _plan.Numbers.LastCarriedInDoubt,
        };
    }

    private void FillGap(SendBuffer buffer, long newSeqNo)
    {
        if (newSeqNo <= _nextSeqNum)
            return;
        long nowUs = Context.Clock.NowUs();
        bool hasMicroseconds = _plan.Numbers.Dialect.HasFlag(SentFlags.Microseconds);
        var header = new Header(_nextSeqNum, nowUs, nowUs, Microseconds: hasMicroseconds);
        buffer.Advance(Encoder.EncodeGapFill(buffer.Free, Context.Identity, header, newSeqNo));
        _nextSeqNum = newSeqNo;
    }

    // A bookmark's reports can run on into a segment that is still here. Counting back from its last tells which.
    private void SkipArchived()
    {
        long reach = _plan.Bookmarks[_bookmark].Position + Bookmark.Reach;
        var end = reach > _plan.End.Position ? _plan.End : new RecordPlace(reach, 0);
        long found = 0;
        foreach (
            long start in NumberedFiles.Segments.PositionsIn(Context.Folder).Where(start => start > Place.Position)
        )
        {
            if (CountReports(start, end) is not { } count)
                continue;
            found = count;
            Place = new RecordPlace(start, 0);
            break;
        }

        var missed = new ReportRange(_report + 1, LastReport - found);
        MissedArchived |= missed.Count > 0;
        UnreadMissed += missed.Count - _plan.Read.CountWithin(missed);
        _report = missed.Last;
    }

    private void MoveToNextBookmark()
    {
        if (_bookmark >= 0 || _plan.Bookmarks.Length == 0)
            _report = LastReport;
        _bookmark++;
        _isPastRange = _bookmark == _plan.Bookmarks.Length;
        if (_isPastRange)
            return;

        var bookmark = _plan.Bookmarks[_bookmark];
        Place = new RecordPlace(bookmark.Position, 0);
        _report = bookmark.Report - 1;
    }
}
