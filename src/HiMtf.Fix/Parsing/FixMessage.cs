using HiMtf.Fix.Parsing;
using HiMtf.Fix.Values;

namespace HiMtf.Fix;

/// <summary>A view of a parsed message. It is good until its parser reads the next one.</summary>
public readonly ref struct FixMessage
{
    private readonly FieldTable _table;

    internal FixMessage(ReadOnlySpan<byte> bytes, FieldTable table, MsgType type, FixFault fault, bool isStrictlyValid)
    {
        Bytes = bytes;
        _table = table;
        Type = type;
        Fault = fault;
        IsStrictlyValid = isStrictlyValid;
    }

    /// <summary>The whole frame.</summary>
    public ReadOnlySpan<byte> Bytes { get; }

    /// <summary>The first thing in the message that the dictionary does not allow, if any.</summary>
    public FixFault Fault { get; }

    /// <summary>The number of fields, with those of the header, the trailer and every group.</summary>
    public int FieldCount => _table.Count;

    internal MsgType Type { get; }

    /// <summary>It has no fault, and no unknown tag or party role that was passed over.</summary>
    internal bool IsStrictlyValid { get; }

    /// <summary>The value of the first field with this tag. Empty if there is none.</summary>
    public ReadOnlySpan<byte> this[int tag]
    {
        get
        {
            int index = _table.IndexOf(tag);
            return index >= 0 ? ValueAt(index) : default;
        }
    }

    /// <summary>The tag of a field, by its position on the wire.</summary>
    public int TagAt(int index) => FieldAt(index).Tag;

    /// <summary>The value of a field, by its position on the wire.</summary>
    public ReadOnlySpan<byte> ValueAt(int index)
    {
        var field = FieldAt(index);
        return Bytes.Slice(field.Start, field.Length);
    }

    /// <summary>Whether the message has a field with this tag.</summary>
    public bool Has(int tag) => _table.IndexOf(tag) >= 0;

    internal int IndexOf(int tag) => _table.IndexOf(tag);

    internal ReadOnlySpan<Field> Fields => _table.Fields.AsSpan(0, _table.Count);

    internal Field FieldAt(int index) => _table.Fields[index];

    internal bool IsSet(int tag) => this[tag] is [(byte)'Y'];

    internal byte Character(int tag, char fallback = '\0') => this[tag] is [var only] ? only : (byte)fallback;

    internal long Number(int tag, long fallback = -1) =>
        FixNumber.TryParseWhole(this[tag], out long value) ? value : fallback;

    /// <summary>The bytes of a run of fields, tags and delimiters included.</summary>
    internal ReadOnlySpan<byte> Slice(int firstIndex, int count)
    {
        int start = firstIndex == 0 ? 0 : FieldAt(firstIndex - 1).End + 1;
        int end = FieldAt(firstIndex + count - 1).End + 1;
        return Bytes[start..end];
    }
}
