using System.Buffers.Binary;
using System.Runtime.InteropServices;
using HiMtf.Market.Outcomes;

namespace HiMtf.Engine.Records;

/// <summary>One record: its kind in a byte, the length of its body in two, and the body.</summary>
internal readonly ref struct JournalRecord(RecordKind kind, ReadOnlySpan<byte> body)
{
    public const int HeaderLength = 3;
    public const int MaxBodyLength = ushort.MaxValue;

    public RecordKind Kind { get; } = kind;

    public ReadOnlySpan<byte> Body { get; } = body;

    public bool IsOutcome => Kind < RecordKind.Stamp;

    public OutcomeKind Outcome => (OutcomeKind)Kind;

    public ref readonly T As<T>()
        where T : unmanaged => ref MemoryMarshal.AsRef<T>(Body);
}

/// <summary>Walks the records of a frame's payload.</summary>
internal ref struct RecordCursor(ReadOnlySpan<byte> payload, int offset = 0)
{
    private readonly ReadOnlySpan<byte> _payload = payload;

    public JournalRecord Current { get; private set; }

    /// <summary>Where the record after <see cref="Current"/> starts.</summary>
    public int Offset { get; private set; } = offset;

    public readonly RecordCursor GetEnumerator() => this;

    public bool MoveNext()
    {
        if (Offset == _payload.Length)
            return false;
        var kind = (RecordKind)_payload[Offset];
        int length = BinaryPrimitives.ReadUInt16LittleEndian(_payload[(Offset + 1)..]);
        Current = new JournalRecord(kind, _payload.Slice(Offset + JournalRecord.HeaderLength, length));
        Offset += JournalRecord.HeaderLength + length;
        return true;
    }
}
