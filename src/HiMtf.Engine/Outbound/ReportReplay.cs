using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Fix.Session;
using HiMtf.Fix.Values;

namespace HiMtf.Engine.Outbound;

/// <summary>Sends a range of sequence numbers: each report as it was, and a gap fill for every run of anything else.</summary>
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
        (_plan, _nextSeqNum) = (plan, plan.First);
        MoveToNextBookmark();
    }

    // The last report that the current bookmark leads to.
    private long LastReport =>
        _bookmark + 1 < _plan.Bookmarks.Length ? _plan.Bookmarks[_bookmark + 1].Report - 1 : _plan.Numbers.Reports;

    protected override void Fill(SendBuffer chunk)
    {
        while (!_isPastRange)
        {
            bool? scanned = _report == LastReport ? null : ScanFrame(chunk);
            if (scanned is null)
                MoveToNextBookmark();
            else if (scanned == false && !_isPastRange && _report != LastReport)
                return;
        }

        FillGap(chunk, _plan.Last + 1);
        chunk.ThroughReport = _report;
        IsFinished = true;
    }

    protected override bool Take(in Outgoing message, SendBuffer chunk)
    {
        if (_report == LastReport)
            return false;
        if (!message.Sent.IsReport)
            return true;

        long seqNum = _plan.SeqNumOf(_report + 1, message.Sent);
        _isPastRange = seqNum > _plan.Last;
        if (_isPastRange || chunk.Free.Length < message.MaxEncodedLength + (2 * GapFillRoom))
            return false;

        chunk.ThroughReport = ++_report;
        if (seqNum < _nextSeqNum || _report <= _plan.WithheldThrough)
            return true;
        FillGap(chunk, seqNum);
        if (TryEncode(message, HeaderOf(message, seqNum), chunk))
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

    private void FillGap(SendBuffer chunk, long newSeqNo)
    {
        if (newSeqNo <= _nextSeqNum)
            return;
        long nowUs = Context.Clock.NowUs();
        var header = new Header(
            _nextSeqNum,
            nowUs,
            nowUs,
            Microseconds: _plan.Numbers.Dialect.HasFlag(SentFlags.Microseconds)
        );
        chunk.Advance(Encoder.EncodeGapFill(chunk.Free, Context.Identity, header, newSeqNo));
        _nextSeqNum = newSeqNo;
    }

    private void MoveToNextBookmark()
    {
        if (_bookmark >= 0 || _plan.Bookmarks.Length == 0)
            _report = LastReport;
        _isPastRange = ++_bookmark == _plan.Bookmarks.Length;
        if (!_isPastRange)
            (Place, _report) = (
                new RecordPlace(_plan.Bookmarks[_bookmark].Position, 0),
                _plan.Bookmarks[_bookmark].Report - 1
            );
    }
}
