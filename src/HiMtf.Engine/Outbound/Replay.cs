using HiMtf.Engine.Translation;
using HiMtf.Fix.Session;
using HiMtf.Fix.Values;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Outbound;

/// <summary>What a replay needs of the venue.</summary>
internal sealed record ReplayContext(
    IFolder Folder,
    TimeProvider Clock,
    string IdPrefix,
    SessionIdentity Identity,
    ushort Session
);

/// <summary>Encodes messages from the journal, a chunk at a time and away from the order path.</summary>
internal abstract class Replay(ReplayContext context) : IDisposable
{
    // On a core that it shares with the order path, a longer step would hold up every member.
    private const int JournalBytesPerStep = 32 * 1024;

    private readonly JournalReader _reader = new(context.Folder);
    private int _bytesRead;

    /// <summary>Whether the last chunk has been filled.</summary>
    public bool IsFinished { get; protected set; }

    /// <summary>Whether some of the range was in segments that have been archived.</summary>
    public bool MissedArchived { get; private set; }

    /// <summary>Why a message was left out, if one was.</summary>
    public Exception? EncodingFault { get; private set; }

    protected ReplayContext Context => context;

    protected MessageEncoder Encoder { get; } = new(context.IdPrefix);

    /// <summary>The last message dealt with.</summary>
    protected RecordPlace Place { get; set; }

    /// <summary>Puts the next messages in an empty chunk. Where they are far apart, it may find none.</summary>
    public void Step(SendBuffer chunk)
    {
        _bytesRead = 0;
        Fill(chunk);
    }

    public void Dispose() => _reader.Dispose();

    protected abstract void Fill(SendBuffer chunk);

    /// <summary>Takes one message, or returns false to have it again with the next chunk or not at all.</summary>
    protected abstract bool Take(in Outgoing message, SendBuffer chunk);

    /// <returns>False if the message could not be written, and has been left out.</returns>
    protected bool TryEncode(in Outgoing message, in Header header, SendBuffer chunk)
    {
        chunk.Advance(Encoder.TryEncode(chunk.Free, context.Identity, header, message, out var fault));
        EncodingFault ??= fault;
        return fault is null;
    }

    /// <summary>Offers the messages of the frame at <see cref="HiMtf.Market.Orders.Place"/>, and moves on to the next if all were taken.</summary>
    /// <returns>False if one was not, or the step is over. Null if the frame has been archived.</returns>
    protected bool? ScanFrame(SendBuffer chunk)
    {
        if (_bytesRead >= JournalBytesPerStep)
            return false;
        if (!_reader.TryRead(Place.Position, out var frame))
        {
            MissedArchived = true;
            return null;
        }

        _bytesRead += frame.Bytes.Length;
        for (var scanner = new SentScanner(frame, context.Session); scanner.MoveNext(); )
        {
            if (scanner.Offset <= Place.Offset)
                continue;
            if (!Take(scanner.Current, chunk))
                return false;
            Place = Place with { Offset = scanner.Offset };
        }

        Place = new RecordPlace(frame.End, 0);
        return true;
    }

    /// <summary>A first sending keeps its recorded time, which a resend will quote, unless the member would refuse it as stale.</summary>
    protected long FirstSendingTimeUs(long recordedUs) =>
        context.Clock.NowUs() is var nowUs && Math.Abs(nowUs - recordedUs) > FixSession.MaxClockSkewUs / 4
            ? nowUs
            : recordedUs;
}
