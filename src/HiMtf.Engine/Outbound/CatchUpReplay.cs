using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Outbound;

/// <summary>
/// New messages for which a connection's buffers had no room. They are in the journal anyway, so they are read back from
/// there when their turn comes, and a burst of any size costs no memory.
/// </summary>
internal sealed class CatchUpReplay : Replay
{
    private long _report;

    /// <param name="context">The session.</param>
    /// <param name="first">The first message.</param>
    /// <param name="reportBefore">The number of the last report before it.</param>
    public CatchUpReplay(ReplayContext context, RecordPlace first, long reportBefore)
        : base(context) => (Place, _report) = (first with { Offset = first.Offset - 1 }, reportBefore);

    /// <summary>The messages left. It grows only before the first chunk.</summary>
    public long Count { get; set; } = 1;

    protected override void Fill(SendBuffer chunk)
    {
        while (
            Count > 0
            && (
                ScanFrame(chunk)
                ?? throw new JournalException("A segment was removed while its messages were being sent.")
            )
        ) { }

        IsFinished = Count == 0;
    }

    protected override bool Take(in Outgoing message, SendBuffer chunk)
    {
        if (Count == 0 || chunk.Free.Length < message.MaxEncodedLength)
            return false;
        var header = message.Header with { SendingTimeUs = FirstSendingTimeUs(message.TimeUs) };
        TryEncode(message, header, chunk);
        chunk.ThroughReport = message.Sent.IsReport ? ++_report : chunk.ThroughReport;
        Count--;
        return true;
    }
}
