using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Records;

/// <summary>One record. It is stored as its kind in a byte, the length of its body in two, and the body.</summary>
/// <param name="kind">What it is.</param>
/// <param name="body">For a packed execution, the frame's payload, in which its texts lie.</param>
/// <param name="unpacker">Holds a packed execution, until it reads the next.</param>
internal readonly ref struct JournalRecord(RecordKind kind, ReadOnlySpan<byte> body, RecordUnpacker? unpacker = null)
{
    public const int HeaderLength = 3;
    public const int MaxBodyLength = ushort.MaxValue;

    public RecordKind Kind { get; } = kind;

    /// <summary>For any record but an execution.</summary>
    public ReadOnlySpan<byte> Body { get; } = body;

    public bool IsOutcome => Kind < RecordKind.Stamp;

    public OutcomeKind Outcome => (OutcomeKind)Kind;

    /// <summary>For an execution: its numbers.</summary>
    public ref readonly Execution Execution => ref unpacker is null ? ref As<Execution>() : ref unpacker.Execution;

    /// <summary>For an execution: its numbers and its texts.</summary>
    public ExecutionRecord Report => unpacker is null ? ExecutionRecord.FromBytes(Body) : unpacker.ReportIn(Body);

    /// <summary>At least the length of all its texts.</summary>
    public int MaxTextsLength => unpacker?.TextsLength ?? Body.Length;

    /// <summary>For an execution: one of its texts, which costs less than the whole <see cref="Report"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> TextOf(ExecutionText which) =>
        unpacker is null ? LongTextOf(Body, which) : unpacker.TextIn(Body, which);

    public ref readonly T As<T>()
        where T : unmanaged => ref MemoryMarshal.AsRef<T>(Body);

    /// <summary>A body that makes the same record away from its frame.</summary>
    public byte[] CopyBody() => unpacker is null ? Body.ToArray() : Report.ToBytes();

    private static ReadOnlySpan<byte> LongTextOf(ReadOnlySpan<byte> body, ExecutionText which)
    {
        var reader = new RecordReader(body);
        reader.Read<Execution>();
        for (int before = (int)which; before > 0; before--)
            reader.ReadText();
        return reader.ReadText();
    }
}

/// <summary>Walks the records of a frame's payload, and gives each in its full form.</summary>
internal ref struct RecordCursor
{
    private readonly ReadOnlySpan<byte> _payload;
    private readonly RecordUnpacker _unpacker;
    private ReadOnlySpan<byte> _body;
    private RecordKind _kind;

    /// <param name="payload">A whole frame's.</param>
    /// <param name="unpacker">One to use again, for a caller that reads many frames.</param>
    public RecordCursor(ReadOnlySpan<byte> payload, RecordUnpacker? unpacker = null)
    {
        _payload = payload;
        _unpacker = unpacker ?? new RecordUnpacker();
        _unpacker.BeginFrame();
    }

    public readonly JournalRecord Current
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            bool isPacked = _kind == RecordKind.PackedExecution;
            return new JournalRecord(
                isPacked ? (RecordKind)OutcomeKind.Execution : _kind,
                _body,
                isPacked ? _unpacker : null
            );
        }
    }

    /// <summary>Where the record after <see cref="Current"/> starts.</summary>
    public int Offset { get; private set; }

    public readonly RecordCursor GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (Offset == _payload.Length)
            return false;

        _kind = (RecordKind)_payload[Offset];
        if (_kind == RecordKind.SentNext)
        {
            Offset++;
            _kind = RecordKind.Sent;
            _body = _unpacker.Recipients.TakeNext();
            return true;
        }

        int start = Offset + JournalRecord.HeaderLength;
        _body = _payload.Slice(start, BinaryPrimitives.ReadUInt16LittleEndian(_payload[(Offset + 1)..]));
        Offset = start + _body.Length;
        if (_kind == RecordKind.Sent)
            _unpacker.Recipients.Note(_body);
        else
            _unpacker.Recipients.BeginOutcome();

        if (_kind == RecordKind.PackedExecution)
        {
            _unpacker.ReadExecution(_payload[..Offset], start);
            _body = _payload;
        }

        return true;
    }
}
