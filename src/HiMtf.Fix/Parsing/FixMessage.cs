using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using HiMtf.Fix.Parsing;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix;

/// <summary>A view of a parsed message.</summary>
/// <remarks>
/// It is good until its parser reads the next one. After that, asking for a field throws an
/// <see cref="InvalidOperationException"/>.
/// </remarks>
public readonly ref struct FixMessage
{
    private readonly FieldTable _table;
    private readonly int _generation;

    internal FixMessage(ReadOnlySpan<byte> bytes, FieldTable table, MsgType type, FixFault fault, bool isStrictlyValid)
    {
        Bytes = bytes;
        _table = table;
        _generation = table.Generation;
        Type = type;
        Fault = fault;
        IsStrictlyValid = isStrictlyValid;
    }

    /// <summary>The whole frame.</summary>
    public ReadOnlySpan<byte> Bytes { get; }

    /// <summary>The first thing in the message that the dictionary does not allow, if any.</summary>
    public FixFault Fault { get; }

    /// <summary>The number of fields, with those of the header, the trailer and every group.</summary>
    public int FieldCount => CurrentTable.Count;

    internal MsgType Type { get; }

    /// <summary>It has no fault, and no unknown tag or party role that was passed over.</summary>
    internal bool IsStrictlyValid { get; }

    private FieldTable CurrentTable
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (_table is null || _table.Generation != _generation)
                ThrowNotCurrent();
            return _table;
        }
    }

    /// <summary>The value of the first field with this tag. Empty if there is none.</summary>
    public ReadOnlySpan<byte> this[int tag]
    {
        get
        {
            int index = CurrentTable.IndexOf(tag);
            return index >= 0 ? ValueOf(FieldAt(index)) : default;
        }
    }

    /// <summary>The tag of a field, by its position on the wire.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The message has no such position.</exception>
    public int TagAt(int index) => CheckedFieldAt(index).Tag;

    /// <summary>The value of a field, by its position on the wire.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The message has no such position.</exception>
    public ReadOnlySpan<byte> ValueAt(int index) => ValueOf(CheckedFieldAt(index));

    /// <summary>Whether the message has a field with this tag.</summary>
    public bool Has(int tag) => CurrentTable.IndexOf(tag) >= 0;

    /// <summary>The first field with this tag, to be read as a number, a time or text. It may be absent.</summary>
    public FixValue Get(int tag) => new(tag, this[tag]);

    /// <summary>The entries of a repeating group. There are none if the message does not have it.</summary>
    /// <param name="countTag">The tag that counts them, such as <see cref="Tag.NoPartyIDs"/>.</param>
    /// <exception cref="ArgumentException">This type of message has no such group.</exception>
    /// <exception cref="FormatException">The group has more or fewer entries than it says.</exception>
    public FixGroup GetGroup(int countTag)
    {
        var layout = CurrentTable.Dictionary.LayoutOf(Type)?.Groups.GetValueOrDefault(countTag);
        return new FixGroup(this, countTag, layout, IndexOf(countTag));
    }

    internal int IndexOf(int tag, int start, int end) => CurrentTable.Search(tag, start, end);

    internal int IndexOf(int tag) => _table.IndexOf(tag);

    internal ReadOnlySpan<Field> Fields => _table.All;

    internal Field FieldAt(int index) => _table[index];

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

    [DoesNotReturn]
    private static void ThrowNotCurrent() =>
        throw new InvalidOperationException("The message was never parsed, or its parser has read another since.");

    [DoesNotReturn]
    private static void ThrowNoField(int index, int count) =>
        throw new ArgumentOutOfRangeException(nameof(index), index, $"The message has {count} fields, counted from 0.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Field CheckedFieldAt(int index)
    {
        if ((uint)index >= (uint)FieldCount)
            ThrowNoField(index, FieldCount);
        return FieldAt(index);
    }

    private ReadOnlySpan<byte> ValueOf(Field field) => Bytes.Slice(field.Start, field.Length);
}
