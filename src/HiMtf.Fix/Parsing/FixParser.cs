using HiMtf.Fix.Parsing;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix;

/// <summary>
/// Splits a frame into fields and validates them. It never allocates or throws. Use one for each thread.
/// </summary>
public sealed class FixParser
{
    private const int MsgTypeIndex = 2;

    private readonly FixDictionary _dictionary;
    private readonly FieldTable _table;
    private readonly KnownShapes _shapes;
    private FieldTable? _knownFields;
    private bool _hasWrongDataLength;

    /// <summary>Makes a parser.</summary>
    /// <param name="dictionary">What the messages may contain.</param>
    public FixParser(FixDictionary dictionary)
    {
        _dictionary = dictionary;
        _table = new FieldTable(dictionary);
        _shapes = new KnownShapes(_table);
    }

    /// <summary>Parses a frame that <see cref="FixFramer"/> found complete.</summary>
    /// <returns>False if it is garbled: not a list of tag=value, or MsgType(35) is not its third field.</returns>
    public bool TryParse(ReadOnlySpan<byte> frame, out FixMessage message)
    {
        if (!IsFrame(frame) || !_shapes.TryRead(frame, out var type))
            return TryParseNew(frame, out message);

        _hasWrongDataLength = false;
        message = new FixMessage(frame, _table, type, fault: default, isStrictlyValid: true);
        return true;
    }

    /// <summary>Takes any message and names its fault, with no help from earlier ones.</summary>
    internal bool TryParseNew(ReadOnlySpan<byte> frame, out FixMessage message)
    {
        message = default;
        if (!IsFrame(frame) || !TrySplit(frame, out var fault) || !HasMsgTypeAndCheckSum())
            return false;

        var typeField = _table[MsgTypeIndex];
        var type = MsgTypes.Parse(frame.Slice(typeField.Start, typeField.Length));
        _hasWrongDataLength = fault.Exists;
        if (!fault.Exists)
            fault = new MessageValidator(_dictionary, _table, frame, allowsAnyPartyRole: false).Validate(type);
        if (!fault.Exists)
            _shapes.Learn(type, frame);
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

        _knownFields ??= new FieldTable(_dictionary);
        _knownFields.Clear();
        foreach (var field in _table.All)
        {
            bool isIgnored = field is { Tag: > 0, Length: > 0 } && !_dictionary.Knows(field.Tag);
            if (!isIgnored)
                _knownFields.Add(field);
        }

        var validator = new MessageValidator(_dictionary, _knownFields, message.Bytes, allowsAnyPartyRole: true);
        var fault = validator.Validate(message.Type);
        return new FixMessage(message.Bytes, _table, message.Type, fault, isStrictlyValid: false);
    }

    private static bool IsFrame(ReadOnlySpan<byte> frame) =>
        frame is [.., FixFramer.Soh] && frame.Length <= FixFramer.MaxFrameLength;

    private bool HasMsgTypeAndCheckSum() =>
        _table.Count >= MessageValidator.FramingFields
        && _table[MsgTypeIndex].Tag == Tag.MsgType
        && _table[_table.Count - 1].Tag == Tag.CheckSum;

    private bool TrySplit(ReadOnlySpan<byte> frame, out FixFault fault)
    {
        fault = default;
        _table.Clear();
        var delimiters = new SohScanner(frame, 0);
        int at = 0;
        while (at < frame.Length)
        {
            int end = delimiters.Next();
            var (tag, start) = TagReader.Read(frame, at);
            if (start == TagReader.NoTag)
                return false;

            if (FollowsItsLength(tag))
            {
                end = FindDataEnd(frame, _table[_table.Count - 1], start, ref fault);
                delimiters = new SohScanner(frame, end + 1);
            }

            _table.Add(new Field(tag, (ushort)start, (ushort)(end - start)));
            at = end + 1;
        }

        return true;
    }

    // Whether this is a data field, and the last of the fields so far gives its length.
    private bool FollowsItsLength(int tag) =>
        _dictionary.IsDataTag(tag) && _table.Count > 0 && _table[_table.Count - 1].Tag == DataFields.LengthTagOf(tag);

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
