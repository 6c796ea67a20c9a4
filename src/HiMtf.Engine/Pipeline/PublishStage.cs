using HiMtf.Engine.Connections;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// Encodes the messages of committed frames for the members who are there. Nothing else sends anything new.
/// </summary>
internal sealed class PublishStage(
    FrameQueue frames,
    IJournal journal,
    SessionContexts sessions,
    ConnectionScheduler connections,
    VenueStats stats,
    TimeProvider clock
)
{
    // A burst, such as the close, goes out a few frames at a time so that sockets are not left unread for long.
    private const int MaxFramesPerPoll = 8;

    private readonly RecordUnpacker _unpacker = new();
    private readonly RequestTimer _timer = new(sessions, stats, clock);

    /// <returns>Whether there was anything to publish.</returns>
    public bool Poll()
    {
        FrameQueue.Node? last = null;
        var next = frames.ToPublish;
        for (int count = 0; count < MaxFramesPerPoll && next?.Frame.End <= journal.CommittedPosition; count++)
        {
            Publish(next);
            last = next;
            next = last.Next;
        }

        bool hasSent = connections.Flush();
        _timer.OnAnswered();
        if (last is not null)
            frames.MarkPublished(last);
        return hasSent || last is not null;
    }

    private void Publish(FrameQueue.Node node)
    {
        var frame = node.Frame;
        long realUs = 0;
        JournalRecord subject = default;
        var cursor = new RecordCursor(frame.Payload, _unpacker);
        while (cursor.MoveNext())
        {
            var record = cursor.Current;
            switch (record.Kind)
            {
                case RecordKind.Sent:
                    if (sessions.Publish(record.As<Sent>()) is { } writer)
                        writer.Add(
                            new Outgoing(subject, record, realUs),
                            new RecordPlace(frame.Position, cursor.Offset)
                        );
                    break;
                case RecordKind.Stamp:
                    realUs = Stamp.Of(record).RealUs;
                    break;
                case RecordKind.Received when record.As<Received>().IsRequest:
                    _timer.Note(record, realUs, node, cursor.Offset);
                    break;
                case RecordKind.SessionChanged:
                    sessions.Follow(record.As<SessionNumbers>());
                    break;
                case RecordKind.Withheld:
                    stats.ForgetRejects(record.As<Withheld>().Session);
                    break;
                case RecordKind.Cue when frames.Cues.TryDequeue(out var cue):
                    cue();
                    break;
                default:
                    // The Sent records that follow say who gets it.
                    subject = record;
                    stats.Count(record);
                    break;
            }
        }
    }
}
