using System.Numerics;
using System.Runtime.CompilerServices;
using HiMtf.Fix.Dictionary;
using HiMtf.Fix.Framing;
using HiMtf.Fix.Values;

namespace HiMtf.Fix.Parsing;

/// <summary>
/// Splits and validates an order, a cancel, a replace or a quote in one pass, whatever the order of its fields. It only
/// ever says yes. A message that is faulty or unusual is left to the general parser, which gives the same fields.
/// </summary>
internal sealed class OnePassParser
{
    private const int LengthStart = 12;

    // With the first three, each has a bit in a word.
    private const int MaxFields = 61;

    private static readonly MsgType[] _types =
    [
        MsgType.NewOrderSingle,
        MsgType.OrderCancelRequest,
        MsgType.OrderCancelReplaceRequest,
        MsgType.Quote,
    ];

    private readonly FixDictionary _dictionary;
    private readonly FieldTable _table;
    private readonly ushort[] _ends = new ushort[MaxFields];
    private readonly UsualField[]?[] _fieldsByType = new UsualField[]?[byte.MaxValue + 1];
    private LastSecond _lastSecond;

    public OnePassParser(FixDictionary dictionary, FieldTable table)
    {
        _dictionary = dictionary;
        _table = table;
        foreach (var type in _types)
            _fieldsByType[(int)type] = dictionary.UsualFieldsOf(type);
    }

    /// <returns>Whether the message is valid, and the table has its fields.</returns>
    public bool TryParse(ReadOnlySpan<byte> frame, out MsgType type)
    {
        // "8=FIX.4.4|9=ddd|35=D|", with two digits or three; and at the end "|10=ddd|".
        const int ShortestFrame = 32;
        type = default;
        if (frame.Length < ShortestFrame || !frame.StartsWith("8=FIX.4.4\u00019="u8))
            return false;
        int lengthDigits = frame[LengthStart + 2] == FixFramer.Soh ? 2 : 3;
        int typeStart = LengthStart + lengthDigits + "|35=".Length;
        bool hasLength = FixNumber.AreDigits(frame.Slice(LengthStart, lengthDigits));
        bool hasType = frame[(typeStart - 4)..].StartsWith("\u000135="u8) && frame[typeStart + 1] == FixFramer.Soh;
        bool hasCheckSum = frame[^8..].StartsWith("\u000110="u8) && FixNumber.AreDigits(frame[^4..^1]);
        if (!hasLength || !hasType || !hasCheckSum || _fieldsByType[frame[typeStart]] is not { } usualFields)
            return false;

        type = (MsgType)frame[typeStart];
        _table.Clear();
        _table.Add(new Field(Tag.BeginString, (ushort)"8=".Length, (ushort)"FIX.4.4".Length));
        _table.Add(new Field(Tag.BodyLength, LengthStart, (ushort)lengthDigits));
        _table.Add(new Field(Tag.MsgType, (ushort)typeStart, 1));
        int count = SohScanner.FindAll(frame[..^FixFramer.TrailerLength], typeStart + 2, _ends);
        if (count < 0)
            return false;
        int tally = ReadFields(frame, _ends.AsSpan(0, count), usualFields, out ulong toCheck);
        if (tally < 0 || !AreValid(frame, toCheck, usualFields))
            return false;
        _table.Add(new Field(Tag.CheckSum, (ushort)(frame.Length - 4), 3));

        var layout = _dictionary.LayoutOf(type)!;
        bool isComplete = tally == (layout.RequiredTags.Length - MessageValidator.FramingFields) * UsualField.Required;
        return isComplete || HasValidShape(frame, layout, usualFields, tally / UsualField.OfGroup);
    }

    /// <summary>It makes no call, and is kept out of its caller, so that all it needs stays in registers.</summary>
    /// <param name="toCheck">A bit for each field whose value takes more than a look at the table.</param>
    /// <returns>The sum of the fields' tallies; or -1.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int ReadFields(
        ReadOnlySpan<byte> frame,
        ReadOnlySpan<ushort> ends,
        UsualField[] usualFields,
        out ulong toCheck
    )
    {
        toCheck = 0;
        var table = _table;
        var section = Placement.Header;
        int tally = 0;
        int index = table.Count;
        int at = table.Fields[index - 1].End + 1;
        foreach (int end in ends)
        {
            int tag = TagReader.ReadShort(frame, ref at);
            if ((uint)tag >= (uint)usualFields.Length)
                return -1;
            ref readonly var usual = ref usualFields[tag];
            if (usual.Section < section || at == end)
                return -1;
            section = usual.Section;
            tally += usual.Tally;

            if (usual.Type != FieldType.Text && !(end - at == 1 && usual.IsKnownToAllow(frame[at])))
                toCheck |= 1UL << index;
            table.Fields[index] = new Field(tag, (ushort)at, (ushort)(end - at));
            at = end + 1;

            ref int place = ref table.PlaceByTag[tag];
            if (place < table.Base)
                place = table.Base + index;
            else if (!usual.IsInGroup)
                return -1;
            index++;
        }

        table.Count = index;
        return tally;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool AreValid(ReadOnlySpan<byte> frame, ulong toCheck, UsualField[] usualFields)
    {
        for (; toCheck != 0; toCheck &= toCheck - 1)
        {
            var field = _table.Fields[BitOperations.TrailingZeroCount(toCheck)];
            var value = frame.Slice(field.Start, field.Length);
            var type = usualFields[field.Tag].Type;
            bool isValid;
            if (type == FieldType.Timestamp)
                isValid = _lastSecond.IsTimestamp(value);
            else if (type == FieldType.Decimal)
                isValid = FixNumber.IsDecimal(value);
            else
                isValid = type == FieldType.Count ? FixNumber.AreDigits(value) : IsValidByRule(field.Tag, value);
            if (!isValid)
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool IsValidByRule(int tag, ReadOnlySpan<byte> value)
    {
        var rule = _dictionary.Fields[tag]!;
        return rule.IsWellFormed(value) && rule.Allows(value);
    }

    // Every member of a group must lie within its group, and a field that is missing must be one that may be.
    private bool HasValidShape(ReadOnlySpan<byte> frame, MessageLayout layout, UsualField[] usualFields, int ofGroups)
    {
        var validator = new MessageValidator(_dictionary, _table, frame, ValueChecks.None);
        for (int i = 0; ofGroups > 0 && i < _table.Count; i++)
        {
            int tag = _table.Fields[i].Tag;
            if (!usualFields[tag].StartsGroup)
                continue;
            if (validator.ValidateGroup(layout.Groups[tag], i, out int last).Exists)
                return false;
            ofGroups -= last - i + 1;
            i = last;
        }

        return ofGroups == 0 && !validator.FindMissing(layout).Exists;
    }
}
