namespace HiMtf.Fix;

/// <summary>Splits a frame into fields and validates them. It never allocates or throws. Use one for each thread.</summary>
/// <param name="dictionary">What the messages may contain.</param>
internal sealed class FixParser(FixDictionary dictionary)
{
    private const int MaxTagDigits = 9;

    private readonly FieldTable _table = new(dictionary.MaxTag);

    /// <summary>Parses a frame that <see cref="FixFramer"/> found complete.</summary>
    /// <returns>False if it is garbled: not a list of tag=value, or MsgType(35) is not its third field.</returns>
    public bool TryParse(ReadOnlySpan<byte> frame, out FixMessage message)
    {
        message = default;
        if (!TrySplit(frame, out var fault) || _table.Count < 4 || _table.Fields[2].Tag != Tag.MsgType)
            return false;

        var typeField = _table.Fields[2];
        var type = MsgTypes.Parse(frame.Slice(typeField.Start, typeField.Length));
        if (!fault.Exists)
            fault = new MessageValidator(dictionary, _table, frame).Validate(type);
        message = new FixMessage(frame, _table, type, fault);
        return true;
    }

    private bool TrySplit(ReadOnlySpan<byte> frame, out FixFault fault)
    {
        fault = default;
        var table = _table;
        var lengthTags = dictionary.LengthTagByDataTag;
        int count = 0;
        for (int at = 0; at < frame.Length;)
        {
            int end = FixFramer.FindSoh(frame, at);
            int start = ReadTag(frame, at, out int tag);
            if (start < 0)
                return false;

            if ((uint)tag < (uint)lengthTags.Length && lengthTags[tag] != 0 && count > 0 && table.Fields[count - 1].Tag == lengthTags[tag])
                end = FindDataEnd(frame, table.Fields[count - 1], start, ref fault);

            table.Set(count++, new Field(tag, (ushort)start, (ushort)(end - start)));
            at = end + 1;
        }

        table.Count = count;
        return true;
    }

    // Returns the offset of the value, or -1. A negative tag is no garbling: it gets a Reject that names it.
    private static int ReadTag(ReadOnlySpan<byte> frame, int at, out int tag)
    {
        bool negative = frame[at] == '-';
        int first = negative ? ++at : at;
        int number = 0;
        for (uint digit; (digit = (uint)(frame[at] - '0')) <= 9; at++)
            number = (number * 10) + (int)digit;
        tag = negative ? -number : number;
        return frame[at] == '=' && (uint)(at - first - 1) < MaxTagDigits ? at + 1 : -1;
    }

    // A data field may hold any byte, so the field before it gives its length.
    private static int FindDataEnd(ReadOnlySpan<byte> frame, Field lengthField, int start, ref FixFault fault)
    {
        int bodyEnd = frame.Length - FixFramer.TrailerLength - 1;
        if (FixNumber.TryParseWhole(frame.Slice(lengthField.Start, lengthField.Length), out long length)
            && length <= bodyEnd - start
            && frame[start + (int)length] == FixFramer.Soh)
        {
            return start + (int)length;
        }

        // Nothing after a wrong length can be told apart, so the rest of the body is taken as the value.
        fault = new FixFault(SessionRejectReason.ValueIsIncorrect, lengthField.Tag);
        return bodyEnd;
    }
}
