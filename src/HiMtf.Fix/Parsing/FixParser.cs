using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using HiMtf.Fix.Framing;
using HiMtf.Fix.Parsing;
using HiMtf.Fix.Values;

namespace HiMtf.Fix;

/// <summary>
/// Splits a frame into fields and validates them. It never allocates or throws. Use one for each thread.
/// </summary>
/// <param name="dictionary">What the messages may contain.</param>
public sealed class FixParser(FixDictionary dictionary)
{
    private const int MaxTagDigits = 9;
    private const int FirstDataTag = Tag.Signature;
    private const int MsgTypeIndex = 2;

    // In place of the offset of a value, for a field that does not start with a tag and '='.
    private const int NoTag = -1;

    private readonly FieldTable _table = new(dictionary.MaxTag);
    private FieldTable? _knownFields;
    private bool _hasWrongDataLength;

    /// <summary>Parses a frame that <see cref="FixFramer"/> found complete.</summary>
    /// <returns>False if it is garbled: not a list of tag=value, or MsgType(35) is not its third field.</returns>
    public bool TryParse(ReadOnlySpan<byte> frame, out FixMessage message)
    {
        message = default;
        if (frame is not [.., FixFramer.Soh] || frame.Length > FixFramer.MaxFrameLength)
            return false;
        if (!TrySplit(frame, out var fault) || !HasMsgTypeAndCheckSum())
            return false;

        var typeField = _table.Fields[MsgTypeIndex];
        var type = MsgTypes.Parse(frame.Slice(typeField.Start, typeField.Length));
        _hasWrongDataLength = fault.Exists;
        if (!fault.Exists)
            fault = new MessageValidator(dictionary, _table, frame, allowsAnyPartyRole: false).Validate(type);
        message = new FixMessage(frame, _table, type, fault, isStrictlyValid: !fault.Exists);
        return true;
    }

    /// <summary>
    /// Judges the message last parsed again, as if it had no unknown tags and every party role were known.
    /// </summary>
    /// <returns>The same fields, with the fault that is left, if any.</returns>
    internal FixMessage IgnoreUnknownTags(scoped in FixMessage message)
    {
        if (_hasWrongDataLength)
            return message;

        _knownFields ??= new FieldTable(dictionary.MaxTag);
        _knownFields.Clear();
        foreach (var field in _table.Fields.AsSpan(0, _table.Count))
        {
            bool isIgnored = field is { Tag: > 0, Length: > 0 } && !dictionary.Knows(field.Tag);
            if (!isIgnored)
                _knownFields.Add(field);
        }

        var validator = new MessageValidator(dictionary, _knownFields, message.Bytes, allowsAnyPartyRole: true);
        var fault = validator.Validate(message.Type);
        return new FixMessage(message.Bytes, _table, message.Type, fault, isStrictlyValid: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasMsgTypeAndCheckSum() =>
        _table.Count >= MessageValidator.FramingFields
        && _table.Fields[MsgTypeIndex].Tag == Tag.MsgType
        && _table.Fields[_table.Count - 1].Tag == Tag.CheckSum;

    // Kept out of its callers, so that the loop has the registers to itself.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TrySplit(ReadOnlySpan<byte> frame, out FixFault fault)
    {
        fault = default;
        Span<Field> fields = _table.Fields;
        Span<ushort> indexByTag = _table.IndexByTag;
        var delimiters = new SohScanner(frame, 0);
        int count = 0;
        bool hasRepeats = false;
        int at = 0;
        while (at < frame.Length)
        {
            int end = delimiters.Next();
            var (tag, start) = ReadTag(frame, at, end);
            if (start == NoTag)
                return false;

            if ((uint)tag < (uint)indexByTag.Length)
            {
                if (FieldTable.IsFirstAt(fields, count, indexByTag[tag], tag))
                    hasRepeats = true;
                else
                    indexByTag[tag] = (ushort)count;

                if (tag >= FirstDataTag && FollowsItsLength(tag, fields, count))
                {
                    end = FindDataEnd(frame, fields[count - 1], start, ref fault);
                    delimiters = new SohScanner(frame, end + 1);
                }
            }

            fields[count++] = new Field(tag, (ushort)start, (ushort)(end - start));
            at = end + 1;
        }

        _table.Count = count;
        _table.HasRepeats = hasRepeats;
        return true;
    }

    // Whether this is a data field, and the last of the fields so far gives its length.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool FollowsItsLength(int tag, Span<Field> fields, int count)
    {
        int lengthTag = dictionary.LengthTagByDataTag[tag];
        return lengthTag != 0 && count > 0 && fields[count - 1].Tag == lengthTag;
    }

    // Nearly every tag of an order has two digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Tag, int ValueStart) ReadTag(ReadOnlySpan<byte> frame, int at, int end)
    {
        if (end - at >= 3)
        {
            // XOR with "00=" turns two digits into their values and the '=' into zero. Anything else leaves more than
            // 9.
            const uint TwoZerosAndEquals = 0x3D_3030;
            uint head = BinaryPrimitives.ReadUInt32LittleEndian(frame.Slice(at, 4)) ^ TwoZerosAndEquals;
            uint tens = (byte)head;
            uint units = (ushort)(head >> 8);
            if (tens <= 9 && units <= 9)
                return ((int)((tens * 10) + units), at + 3);
        }

        return ReadAnyTag(frame, at);
    }

    // A negative tag is no garbling: it gets a Reject that names it.
    private static (int Tag, int ValueStart) ReadAnyTag(ReadOnlySpan<byte> frame, int at)
    {
        bool negative = frame[at] == '-';
        if (negative)
            at++;

        int firstDigit = at;
        int number = 0;
        while (FixNumber.IsDigit(frame[at]))
        {
            number = (number * 10) + (frame[at] - '0');
            at++;
        }

        bool isTag = frame[at] == '=' && at - firstDigit is >= 1 and <= MaxTagDigits;
        if (!isTag)
            return (0, NoTag);
        return (negative ? -number : number, at + 1);
    }

    // A data field may hold any byte, so the field before it gives its length.
    private static int FindDataEnd(ReadOnlySpan<byte> frame, Field lengthField, int start, ref FixFault fault)
    {
        int bodyEnd = frame.Length - FixFramer.TrailerLength - 1;
        var lengthText = frame.Slice(lengthField.Start, lengthField.Length);
        bool fitsBody = FixNumber.TryParseWhole(lengthText, out long length) && length <= bodyEnd - start;
        if (fitsBody && frame[start + (int)length] == FixFramer.Soh)
            return start + (int)length;

        // Nothing after a wrong length can be told apart, so the rest of the body is taken as the value.
        fault = new FixFault(SessionRejectReason.ValueIsIncorrect, lengthField.Tag);
        return bodyEnd >= start ? bodyEnd : frame.Length - 1;
    }
}
