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

    private static readonly MsgType[] _types =
    [
        MsgType.NewOrderSingle,
        MsgType.OrderCancelRequest,
        MsgType.OrderCancelReplaceRequest,
        MsgType.Quote,
    ];

    private readonly FixDictionary _dictionary;
    private readonly FieldTable _table;
    private readonly UsualField[]?[] _fieldsByType = new UsualField[]?[byte.MaxValue + 1];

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
        if (!TryReadFields(frame, typeStart + 2, usualFields, out var counts))
            return false;
        _table.Add(new Field(Tag.CheckSum, (ushort)(frame.Length - 4), 3));

        var layout = _dictionary.LayoutOf(type)!;
        bool hasAllRequired = counts.Required + MessageValidator.FramingFields == layout.RequiredTags.Length;
        return (hasAllRequired && counts.OfGroups == 0) || HasValidShape(frame, layout, usualFields, counts.OfGroups);
    }

    // Kept out of its caller, so that the loop has the registers to itself.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryReadFields(ReadOnlySpan<byte> frame, int at, UsualField[] usualFields, out Counts counts)
    {
        counts = default;
        var table = _table;
        var delimiters = new SohScanner(frame, at);
        var section = Placement.Header;
        int count = table.Count;
        while (at < frame.Length - FixFramer.TrailerLength)
        {
            int end = delimiters.Next();
            var (tag, start) = TagReader.Read(frame, at);
            if ((uint)tag >= (uint)usualFields.Length)
                return false;
            ref readonly var usual = ref usualFields[tag];
            if (usual.Section < section || !IsValid(usual, tag, frame.Slice(start, end - start)))
                return false;

            ref int place = ref table.PlaceByTag[tag];
            if (place < table.Base)
                place = table.Base + count;
            else if (usual.IsInGroup)
                table.HasRepeats = true;
            else
                return false;

            if (usual.IsInGroup | usual.StartsGroup)
                counts.OfGroups++;
            counts.Required += usual.RequiredCount;
            table.Fields[count++] = new Field(tag, (ushort)start, (ushort)(end - start));
            section = usual.Section;
            at = end + 1;
        }

        table.Count = count;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsValid(in UsualField usual, int tag, ReadOnlySpan<byte> value)
    {
        if (value.Length <= 1)
            return !value.IsEmpty && (usual.IsKnownToAllow(value[0]) || IsValidByRule(tag, value));
        if (usual.Type == FieldType.Text)
            return true;
        if (usual.Type == FieldType.Timestamp)
            return FixTime.IsTimestamp(value);
        if (usual.Type == FieldType.Decimal)
            return FixNumber.IsDecimal(value);
        return usual.Type == FieldType.Count ? FixNumber.AreDigits(value) : IsValidByRule(tag, value);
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

    /// <summary>How many of the fields are required, and how many belong to repeating groups.</summary>
    private record struct Counts(int Required, int OfGroups);
}
