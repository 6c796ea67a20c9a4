using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Outcomes;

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

    public ref readonly T As<T>()
        where T : unmanaged => ref MemoryMarshal.AsRef<T>(Body);

    /// <summary>A body that makes the same record away from its frame.</summary>
    public byte[] CopyBody() => unpacker is null ? Body.ToArray() : Report.ToBytes();
}

/// <summary>Walks the records of a frame's payload, and gives each in its full form.</summary>
internal ref struct RecordCursor
{
    private readonly ReadOnlySpan<byte> _payload;
    private readonly RecordUnpacker _unpacker;
    private JournalRecord _current;

    /// <param name="payload">A whole frame's.</param>
    /// <param name="unpacker">One to use again, for a caller that reads many frames.</param>
    public RecordCursor(ReadOnlySpan<byte> payload, RecordUnpacker? unpacker = null)
    {
        _payload = payload;
        _unpacker = unpacker ?? new RecordUnpacker();
        _unpacker.BeginFrame();
    }

    public readonly JournalRecord Current => _current;

    /// <summary>Where the record after <see cref="Current"/> starts.</summary>
    public int Offset { get; private set; }

    public readonly RecordCursor GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (Offset == _payload.Length)
            return false;

        var kind = (RecordKind)_payload[Offset];
        if (kind == RecordKind.SentNext)
        {
            Offset++;
            _current = new JournalRecord(RecordKind.Sent, _unpacker.Recipients.TakeNext());
            return true;
        }

        int start = Offset + JournalRecord.HeaderLength;
        var body = _payload.Slice(start, BinaryPrimitives.ReadUInt16LittleEndian(_payload[(Offset + 1)..]));
        Offset = start + body.Length;
        if (kind == RecordKind.Sent)
            _unpacker.Recipients.Note(body);
        else
            _unpacker.Recipients.BeginOutcome();

        if (kind == RecordKind.PackedExecution)
        {
            _unpacker.ReadExecution(_payload[..Offset], start);
            _current = new JournalRecord((RecordKind)OutcomeKind.Execution, _payload, _unpacker);
        }
        else
        {
            _current = new JournalRecord(kind, body);
        }

        return true;
    }
}
