using System.Globalization;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix;

/// <summary>Writes the fields of one entry of a repeating group, starting with the group's first.</summary>
/// <typeparam name="T">What an entry is made from.</typeparam>
/// <param name="writer">Where to add the fields.</param>
/// <param name="entry">The entry.</param>
public delegate void FixEntryWriter<in T>(ref FixWriter writer, T entry);

/// <summary>
/// Encodes fields straight into a buffer, which needs <see cref="Slack"/> bytes more than the message.
/// </summary>
/// <remarks>
/// What would make a malformed message is refused, and adds nothing. A wrong tag or value throws an
/// <see cref="ArgumentException"/>. A full buffer, or a call out of turn, throws an
/// <see cref="InvalidOperationException"/>.
/// </remarks>
/// <param name="buffer">Where to write.</param>
public ref struct FixWriter(Span<byte> buffer)
{
    /// <summary>Enough for any tag with any number or timestamp.</summary>
    public const int Slack = FieldWriter.Slack;

    private const int LastFix44Tag = 956;
    private const int MaxFormattedLength = 32;

    private FieldWriter _fields = new(buffer);
    private Stage _stage;

    private enum Stage
    {
        /// <summary>Fields may be written with no message around them.</summary>
        NotBegun,
        Begun,
        Ended,
    }

    /// <summary>The bytes written so far.</summary>
    public readonly Span<byte> Written => _fields.Written;

    /// <summary>
    /// Starts a message at the start of the buffer, with BeginString(8), BodyLength(9) and MsgType(35).
    /// </summary>
    public void Begin(ReadOnlySpan<byte> msgType)
    {
        if (msgType.IsEmpty || msgType.Contains(FixFramer.Soh))
            throw new ArgumentException("MsgType(35) must not be empty, or hold an SOH.", nameof(msgType));

        _fields.Begin(msgType);
        _stage = Stage.Begun;
    }

    /// <summary>Fills in BodyLength(9), adds CheckSum(10), and returns the message's length.</summary>
    public int End()
    {
        RequireNotEnded();
        if (_stage == Stage.NotBegun)
            throw new InvalidOperationException("There is no message to end. Call Begin first.");

        int length = _fields.End();
        _stage = Stage.Ended;
        return length;
    }

    /// <summary>
    /// Adds a field as it stands. FIX has no empty values, so an empty one adds nothing. Only a data field, such as
    /// RawData(96), may hold an SOH. Add the field with its length just before it.
    /// </summary>
    public void Add(int tag, scoped ReadOnlySpan<byte> value)
    {
        RequireTag(tag);
        if (value.Contains(FixFramer.Soh))
            RequireDataField(tag, value.Length);
        _fields.Add(tag, value);
    }

    /// <summary>Adds text as Latin-1, the character set of FIX. Only a data field may hold an SOH.</summary>
    public void Add(int tag, string value)
    {
        ArgumentNullException.ThrowIfNull(value);
        RequireText(tag, value);
        _fields.Add(tag, value);
    }

    /// <summary>Adds a field of one Latin-1 character.</summary>
    public void Add(int tag, char value)
    {
        RequireText(tag, [value]);
        _fields.Add(tag, value);
    }

    /// <summary>Adds a flag, as Y or N.</summary>
    public void Add(int tag, bool value) => Add(tag, value ? 'Y' : 'N');

    /// <summary>Adds a whole number.</summary>
    public void Add(int tag, long value)
    {
        RequireTag(tag);
        _fields.Add(tag, value);
    }

    /// <summary>Adds a price, a quantity or an amount, with the decimals that it has: 48.20m is 48.20.</summary>
    public void Add(int tag, decimal value) => AddFormatted(tag, value, format: "");

    /// <summary>
    /// Adds a decimal that is given in hundred-millionths, with no trailing zeros: 4_820_000_000 is 48.2, and 100 is
    /// 0.000001. For a plain number, use <see cref="Add(int, decimal)"/>.
    /// </summary>
    public void AddDecimal(int tag, long hundredMillionths)
    {
        RequireTag(tag);
        _fields.AddDecimal(tag, hundredMillionths);
    }

    /// <summary>Adds a date as YYYYMMDD.</summary>
    public void Add(int tag, DateOnly date)
    {
        RequireTag(tag);
        _fields.Add(tag, date);
    }

    /// <summary>Adds an instant as a UTC timestamp, cut to the millisecond.</summary>
    public void Add(int tag, DateTimeOffset time) => AddFormatted(tag, time.UtcDateTime, "yyyyMMdd-HH:mm:ss.fff");

    /// <summary>Adds an instant as a UTC timestamp, cut to the millisecond. Its kind must be UTC or local.</summary>
    public void Add(int tag, DateTime time)
    {
        if (time.Kind == DateTimeKind.Unspecified)
        {
            string fault = $"The time for tag {tag} is in no zone. Give it DateTimeKind.Utc, or use a DateTimeOffset.";
            throw new ArgumentException(fault, nameof(time));
        }

        Add(tag, new DateTimeOffset(time));
    }

    /// <summary>Adds a repeating group: the field that counts its entries, and each entry. None adds nothing.</summary>
    /// <typeparam name="T">What an entry is made from.</typeparam>
    /// <param name="countTag">Such as <see cref="Tag.NoPartyIDs"/>.</param>
    /// <param name="entries">In the order in which they are to go.</param>
    /// <param name="write">Adds one entry's fields, which may be groups too.</param>
    public void AddGroup<T>(int countTag, scoped ReadOnlySpan<T> entries, FixEntryWriter<T> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        if (entries.IsEmpty)
            return;

        var group = this;
        group.Add(countTag, entries.Length);
        foreach (var entry in entries)
        {
            int start = group.Written.Length;
            write(ref group, entry);
            if (group.Written.Length == start)
                throw new ArgumentException($"An entry of group {countTag} has no field.", nameof(entries));
        }

        this = group;
    }

    private void AddFormatted<T>(int tag, T value, string format)
        where T : IUtf8SpanFormattable
    {
        Span<byte> text = stackalloc byte[MaxFormattedLength];
        value.TryFormat(text, out int length, format, CultureInfo.InvariantCulture);
        Add(tag, text[..length]);
    }

    private readonly void RequireNotEnded()
    {
        if (_stage == Stage.Ended)
            throw new InvalidOperationException("The message has ended already. Call Begin to start another.");
    }

    private readonly void RequireTag(int tag)
    {
        RequireNotEnded();
        if (tag < 1)
            throw new ArgumentOutOfRangeException(nameof(tag), tag, "A tag must be 1 or more.");

        bool isFraming = tag is Tag.BeginString or Tag.BodyLength or Tag.MsgType or Tag.CheckSum;
        if (isFraming && _stage == Stage.Begun)
            throw new ArgumentException($"Begin and End write tag {tag}, so it would be there twice.", nameof(tag));
    }

    private readonly void RequireText(int tag, scoped ReadOnlySpan<char> value)
    {
        RequireTag(tag);
        int foreign = value.IndexOfAnyExceptInRange('\0', (char)byte.MaxValue);
        if (foreign >= 0)
        {
            string fault = $"The value of tag {tag} has '{value[foreign]}', and FIX text is Latin-1, which does not.";
            throw new ArgumentException(fault, nameof(value));
        }

        if (value.Contains((char)FixFramer.Soh))
            RequireDataField(tag, value.Length);
    }

    // A tag that FIX 4.4 lacks shows itself to be a data field by following its length.
    private readonly void RequireDataField(int tag, int length)
    {
        bool isDataField = tag > LastFix44Tag ? EndsInNumber(Written, length) : DataFields.Contains(tag);
        if (!isDataField)
            throw new ArgumentException($"The value of tag {tag} holds an SOH, which only a data field may.");
    }

    private static bool EndsInNumber(ReadOnlySpan<byte> fields, int number)
    {
        var lastValue = fields[(fields.LastIndexOf((byte)'=') + 1)..].TrimEnd(FixFramer.Soh);
        return FixNumber.TryParseWhole(lastValue, out long value) && value == number;
    }
}
