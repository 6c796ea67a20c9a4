using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Parsing;

/// <summary>
/// What a valid message has besides its values: its type, its tags in order, and the size of each group. Another of the
/// same shape can be wrong only in a value.
/// </summary>
internal sealed class Shape
{
    private const int MaxFields = 64;

    private readonly Lead[] _leads = new Lead[MaxFields];
    private readonly (int Index, FieldRule Rule)[] _checks = new (int, FieldRule)[MaxFields];
    private int _checkCount;

    public MsgType Type { get; private set; }

    public int FieldCount { get; private set; }

    private static ReadOnlySpan<byte> Start => "8="u8;

    public static bool CanDescribe(FieldTable table, ReadOnlySpan<byte> frame)
    {
        // An SOH inside a data field would pass for the end of one.
        bool isPlain = frame.StartsWith(Start) && frame.Count(FixFramer.Soh) == table.Count;
        if (!isPlain || table.Count > MaxFields)
            return false;
        for (int index = 1; index < table.Count; index++)
        {
            bool fitsWord = table[index - 1].End + sizeof(ulong) <= frame.Length;
            bool isData = table.Dictionary.IsDataTag(table[index].Tag);
            if (!fitsWord || isData || table[index].Length == 0 || LeadLength(table, index) > sizeof(ulong))
                return false;
        }

        return table[0].Length > 0;
    }

    public void Learn(MsgType type, FieldTable table, ReadOnlySpan<byte> frame)
    {
        Type = type;
        FieldCount = table.Count;
        _checkCount = 0;
        _leads[0] = new Lead(Bytes: 0, Mask: 0, Tag.BeginString, Start.Length);
        for (int index = 1; index < table.Count; index++)
        {
            var field = table[index];
            int soh = table[index - 1].End;
            ulong mask = ulong.MaxValue >> (64 - (8 * LeadLength(table, index)));
            _leads[index] = new Lead(WordAt(frame, soh) & mask, mask, field.Tag, field.Start - soh);

            bool isFraming = index < MessageValidator.FirstUnchecked || index == table.Count - 1;
            if (!isFraming && table.Dictionary.Fields[field.Tag] is { IsFreeText: false } rule)
                _checks[_checkCount++] = (index, rule);
        }
    }

    /// <param name="frame">It must have an SOH for each field, and end in one.</param>
    /// <param name="fields">Gets them.</param>
    public bool TryRead(ReadOnlySpan<byte> frame, Span<Field> fields) =>
        frame.StartsWith(Start) && TryLocate(frame, fields) && HasValidValues(frame, fields);

    // The message's type and the size of a group are part of the shape, so their leads take in the value.
    private static int LeadLength(FieldTable table, int index)
    {
        var field = table[index];
        bool isFixed = field.Tag == Tag.MsgType || table.Dictionary.GroupTags.Contains(field.Tag);
        return (isFixed ? field.End + 1 : field.Start) - table[index - 1].End;
    }

    // Each caller has seen that a whole word is there.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordAt(ReadOnlySpan<byte> frame, int at) =>
        Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref MemoryMarshal.GetReference(frame), (uint)at));

    // It makes no call, and is kept out of its caller, so that all it needs stays in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryLocate(ReadOnlySpan<byte> frame, Span<Field> fields)
    {
        // There are as many of each as the frame has SOHs, so neither can be overrun.
        ref var field = ref fields[0];
        ref var lead = ref _leads[0];
        int lastWord = frame.Length - sizeof(ulong);
        int start = Start.Length;
        for (int block = 0; ; block += SohScanner.Width)
        {
            for (uint hits = SohScanner.HitsAt(frame, block); hits != 0; hits &= hits - 1)
            {
                int end = block + BitOperations.TrailingZeroCount(hits);
                if (end == start)
                    return false;
                field = new Field(lead.Tag, (ushort)start, (ushort)(end - start));
                if (end > lastWord)
                    return end == frame.Length - 1;

                field = ref Unsafe.Add(ref field, 1);
                lead = ref Unsafe.Add(ref lead, 1);
                if ((WordAt(frame, end) & lead.Mask) != lead.Bytes)
                    return false;
                start = end + lead.ValueOffset;
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool HasValidValues(ReadOnlySpan<byte> frame, ReadOnlySpan<Field> fields)
    {
        foreach (var (index, rule) in _checks.AsSpan(0, _checkCount))
        {
            ref readonly var field = ref fields[index];
            if (!rule.Accepts(frame.Slice(field.Start, field.Length)))
                return false;
        }

        return true;
    }

    /// <summary>How a field starts, from the SOH before it: "|38=".</summary>
    private readonly record struct Lead(ulong Bytes, ulong Mask, int Tag, int ValueOffset);
}
