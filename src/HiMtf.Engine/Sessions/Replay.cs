using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Sessions;

/// <summary>What a replay needs of the venue.</summary>
internal sealed record ReplayContext(
    IFolder Folder,
    TimeProvider Clock,
    string IdPrefix,
    SessionIdentity Identity,
    ushort Session
);

/// <summary>How the reading of one frame ended.</summary>
internal enum FrameScan
{
    /// <summary>All its messages were taken.</summary>
    Finished,

    /// <summary>A message was not taken, or the step has read enough.</summary>
    Stopped,

    /// <summary>Its segment is no longer in the data folder.</summary>
    Archived,
}

/// <summary>Encodes messages from the journal, a buffer at a time and away from the order path.</summary>
internal abstract class Replay(ReplayContext context) : IDisposable
{
    // On a core that it shares with the order path, a longer step would hold up every member.
    private const int JournalBytesPerStep = 32 * 1024;
    private const int MessagesPerStep = 160;

    private const long StaleAfterUs = FixSession.MaxClockSkewUs / 4;

    private readonly JournalReader _reader = new(context.Folder);
    private readonly RecordUnpacker _unpacker = new();
    private int _bytesRead;
    private int _messagesTaken;

    /// <summary>Whether the last buffer has been filled.</summary>
    public bool IsFinished { get; protected set; }

    /// <summary>Why a message was left out, if one was.</summary>
    public Exception? EncodingFault { get; private set; }

    protected ReplayContext Context => context;

    protected MessageEncoder Encoder { get; } = new(context.IdPrefix);

    /// <summary>The last message dealt with.</summary>
    protected RecordPlace Place { get; set; }

    /// <summary>Puts the next messages in an empty buffer. Where they are far apart, it may find none.</summary>
    public void Step(SendBuffer buffer)
    {
        _bytesRead = 0;
        _messagesTaken = 0;
        Fill(buffer);
    }

    public void Dispose() => _reader.Dispose();

    protected abstract void Fill(SendBuffer buffer);

    /// <summary>Takes one message, or returns false to have it again with the next buffer or not at all.</summary>
    protected abstract bool Take(in Outgoing message, SendBuffer buffer);

    /// <returns>False if the message could not be written, and has been left out.</returns>
    protected bool TryEncode(in Outgoing message, in Header header, SendBuffer buffer)
    {
        buffer.Advance(Encoder.TryEncode(buffer.Free, context.Identity, header, message, out var fault));
        EncodingFault ??= fault;
        return fault is null;
    }

    /// <summary>Offers the messages of the frame at <see cref="Place"/>, and moves on if all were taken.</summary>
    protected FrameScan ScanFrame(SendBuffer buffer)
    {
        if (_bytesRead >= JournalBytesPerStep)
            return FrameScan.Stopped;
        if (!_reader.TryRead(Place.Position, out var frame))
            return FrameScan.Archived;

        _bytesRead += frame.Bytes.Length;
        var scanner = new SentScanner(frame, context.Session, _unpacker);
        while (scanner.MoveNext())
        {
            if (scanner.Offset <= Place.Offset)
                continue;
            if (_messagesTaken == MessagesPerStep || !Take(scanner.Current, buffer))
                return FrameScan.Stopped;
            _messagesTaken++;
            Place = Place with { Offset = scanner.Offset };
        }

        Place = new RecordPlace(frame.End, 0);
        return FrameScan.Finished;
    }

    /// <summary>Counts the session's reports from a frame up to a place.</summary>
    /// <returns>Null if a segment on the way has been archived.</returns>
    protected long? CountReports(long position, RecordPlace end)
    {
        long count = 0;
        while (position < end.Position || (position == end.Position && end.Offset > 0))
        {
            if (!_reader.TryRead(position, out var frame))
                return null;
            var scanner = new SentScanner(frame, context.Session, _unpacker);
            while (scanner.MoveNext() && (position < end.Position || scanner.Offset <= end.Offset))
                count += scanner.Current.Sent.IsReport ? 1 : 0;
            position = frame.End;
        }

        return count;
    }

    /// <summary>
    /// A first sending keeps its recorded time, which a resend will quote, unless the member would refuse it as stale.
    /// </summary>
    protected long FirstSendingTimeUs(long recordedUs)
    {
        long nowUs = context.Clock.NowUs();
        return Math.Abs(nowUs - recordedUs) > StaleAfterUs ? nowUs : recordedUs;
    }
}
