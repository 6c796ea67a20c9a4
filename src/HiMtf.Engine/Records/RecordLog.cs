using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Journal.Storage;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Records;

/// <summary>Packs the core's records into frames. A batch is usually one frame, and as many as it needs.</summary>
internal sealed class RecordLog(FrameQueue frames, long position)
{
    private const int StampRoom = 64;
    private const int SentRecordLength = JournalRecord.HeaderLength + Sent.Length;

    // Enough for a stamp, and for one record to be sent to every session there can be. One with routes goes to few.
    private const int ReservedBytes = StampRoom + (Membership.MaxSessions * SentRecordLength);

    private readonly ExecutionPacker _packer = new();
    private readonly LastRecipients _recipients = new();

    private FrameQueue.Node _open = frames.Rent();
    private int _length = Frame.HeaderLength;
    private Stamp _stamp;
    private bool _isStamped;
    private FrameFlags _marks;

    /// <summary>The position of the frame being filled.</summary>
    public long Position { get; private set; } = position;

    /// <summary>Where the last record ends.</summary>
    public RecordPlace End => new(Position, _length - Frame.HeaderLength);

    public bool IsEmpty => _length == Frame.HeaderLength;

    /// <summary>Frames are waiting for this batch to end before they can be committed.</summary>
    public bool HasSealedPartOfBatch { get; private set; }

    /// <summary>The time is written only before a record that needs it.</summary>
    public void SetTime(Stamp stamp)
    {
        _isStamped &= stamp == _stamp;
        _stamp = stamp;
    }

    public void WriteTime() => MakeRoom(0);

    public void Write<T>(RecordKind kind, in T head, ReadOnlySpan<byte> rest = default)
        where T : unmanaged
    {
        var body = Start(kind, Unsafe.SizeOf<T>() + rest.Length);
        MemoryMarshal.Write(body, in head);
        rest.CopyTo(body[Unsafe.SizeOf<T>()..]);
    }

    public void Write(RecordKind kind, ReadOnlySpan<byte> body)
    {
        while (body.Length > JournalRecord.MaxBodyLength)
        {
            body[..JournalRecord.MaxBodyLength].CopyTo(Start(RecordKind.Part, JournalRecord.MaxBodyLength));
            body = body[JournalRecord.MaxBodyLength..];
        }

        body.CopyTo(Start(kind, body.Length));
    }

    public void WriteReceived(ushort session, uint nextIncoming, bool isRequest, ReadOnlySpan<byte> message)
    {
        var body = Start(RecordKind.Received, Unsafe.SizeOf<Received>() + message.Length);
        MemoryMarshal.AsRef<Received>(body) = new Received(session, nextIncoming, isRequest);
        message.CopyTo(body[Unsafe.SizeOf<Received>()..]);
        _packer.NoteMessage(new TextRange(_length - Frame.HeaderLength - message.Length, message.Length));
    }

    public void Write(in ExecutionRecord report)
    {
        MakeRoom(LastExecutions.MaxLength + report.TextsLength);
        int start = _length - Frame.HeaderLength + JournalRecord.HeaderLength;
        int end = _packer.Write(report, _open.Buffer.AsSpan(Frame.HeaderLength), start);
        Put(RecordKind.PackedExecution, end - start);
    }

    /// <summary>
    /// Addresses the last record. The two always share a frame, so that a resend can start at any frame.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteSent(ushort session, uint seqNum, SentFlags flags, ReadOnlySpan<byte> route)
    {
        if (_recipients.TryTakeNext(session, seqNum, flags, route))
            _open.Buffer[_length++] = (byte)RecordKind.SentNext;
        else
            WriteSentInFull(session, seqNum, flags, route);
    }

    /// <summary>
    /// Has the socket thread do something once all that was recorded before is committed and encoded.
    /// </summary>
    public void Cue(Action action)
    {
        frames.Cues.Enqueue(action);
        Start(RecordKind.Cue, 0);
    }

    public void MarkMilestone() => _marks = FrameFlags.Milestone;

    public void EndBatch()
    {
        if (!IsEmpty)
            Seal(FrameFlags.EndsBatch);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteSentInFull(ushort session, uint seqNum, SentFlags flags, ReadOnlySpan<byte> route)
    {
        var body = Put(RecordKind.Sent, Sent.Length + route.Length);
        MemoryMarshal.AsRef<Sent>(body) = new Sent(session, seqNum, flags);
        route.CopyTo(body[Sent.Length..]);
        _recipients.Note(body);
    }

    private Span<byte> Start(RecordKind kind, int length)
    {
        MakeRoom(length);
        return Put(kind, length);
    }

    private void MakeRoom(int length)
    {
        if (_length + length > Frame.MaxLength - ReservedBytes)
            Seal(FrameFlags.None);
        if (!_isStamped)
            _stamp.Write(Put(RecordKind.Stamp, Stamp.Length));
        _isStamped = true;
        _recipients.BeginOutcome();
    }

    private Span<byte> Put(RecordKind kind, int length)
    {
        var record = _open.Buffer.AsSpan(_length, JournalRecord.HeaderLength + length);
        record[0] = (byte)kind;
        BinaryPrimitives.WriteUInt16LittleEndian(record[1..], (ushort)length);
        _length += record.Length;
        return record[JournalRecord.HeaderLength..];
    }

    private void Seal(FrameFlags flags)
    {
        _open.Length = _length;
        Frame.WriteHeader(_open.Buffer.AsSpan(0, _length), Position, flags | _marks);
        Position += _length;
        HasSealedPartOfBatch = flags != FrameFlags.EndsBatch;
        frames.Add(_open);

        _open = frames.Rent();
        _length = Frame.HeaderLength;
        _isStamped = false;
        _marks = FrameFlags.None;
        _recipients.BeginFrame();
        _packer.BeginFrame();
    }
}
