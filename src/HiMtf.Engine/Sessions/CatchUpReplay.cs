using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// New messages for which a connection's buffers had no room. They are in the journal anyway, so they are read back
/// from there when their turn comes, and a burst of any size costs no memory.
/// </summary>
internal sealed class CatchUpReplay : Replay
{
    /// <param name="context">The session.</param>
    /// <param name="first">The first message.</param>
    public CatchUpReplay(ReplayContext context, RecordPlace first)
        : base(context)
    {
        // Just short of its end, so that the first message counts as not yet dealt with.
        Place = first with { Offset = first.Offset - 1 };
    }

    /// <summary>The messages left. It grows only before the first step.</summary>
    public long Count { get; set; } = 1;

    protected override void Fill(SendBuffer buffer)
    {
        while (Count > 0)
        {
            var scan = ScanFrame(buffer);
            if (scan == FrameScan.Archived)
                throw new JournalException("A segment was removed while its messages were being sent.");
            if (scan == FrameScan.Stopped)
                break;
        }

        IsFinished = Count == 0;
    }

    protected override bool Take(in Outgoing message, SendBuffer buffer)
    {
        if (Count == 0 || buffer.Free.Length < message.MaxEncodedLength)
            return false;
        var header = message.Header with { SendingTimeUs = FirstSendingTimeUs(message.TimeUs) };
        TryEncode(message, header, buffer);
        Count--;
        return true;
    }
}
