using System.Globalization;
using System.Text;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix;

/// <summary>One field's value, read as the type that you ask for.</summary>
/// <remarks>
/// Reading an absent field throws an <see cref="InvalidOperationException"/>, and reading a value of another type
/// throws a <see cref="FormatException"/>. Both name the tag.
/// </remarks>
public readonly ref struct FixValue
{
    private const NumberStyles DecimalStyle = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;

    private readonly int _tag;

    internal FixValue(int tag, ReadOnlySpan<byte> bytes)
    {
        _tag = tag;
        Bytes = bytes;
    }

    /// <summary>The value as it stands. Empty if the field is absent.</summary>
    public ReadOnlySpan<byte> Bytes { get; }

    /// <summary>Whether the field is there.</summary>
    public bool Exists => !Bytes.IsEmpty;

    private ReadOnlySpan<byte> Present =>
        Exists ? Bytes : throw new InvalidOperationException($"There is no field with tag {_tag}.");

    /// <summary>A price, a quantity or an amount.</summary>
    public decimal ToDecimal()
    {
        bool fits = decimal.TryParse(Present, DecimalStyle, CultureInfo.InvariantCulture, out decimal value);
        return fits && FixNumber.IsDecimal(Bytes) ? value : throw Not("a decimal number of at most 28 digits");
    }

    /// <summary>A whole number.</summary>
    public long ToInt64()
    {
        bool fits = long.TryParse(Present, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value);
        return fits && FixNumber.IsInteger(Bytes) ? value : throw Not("a whole number of 64 bits");
    }

    /// <summary>A value of one character, as most enumerations have.</summary>
    public char ToChar() => Present is [var only] ? (char)only : throw Not("one character");

    /// <summary>A flag.</summary>
    public bool ToBoolean() => Present is [(byte)'Y' or (byte)'N'] ? Bytes[0] == 'Y' : throw Not("Y or N");

    /// <summary>A date, written YYYYMMDD.</summary>
    public DateOnly ToDate() => FixTime.IsDate(Present) ? FixTime.ParseDate(Bytes) : throw Not("a date");

    /// <summary>A timestamp, in UTC and to the microsecond.</summary>
    public DateTime ToDateTime()
    {
        if (!FixTime.IsTimestamp(Present))
            throw Not("a timestamp");

        return DateTime.UnixEpoch.AddTicks(FixTime.ParseTimestampUs(Bytes) * TimeSpan.TicksPerMicrosecond);
    }

    /// <summary>A time of day in UTC, to the microsecond, such as MDEntryTime(273).</summary>
    public TimeOnly ToTime()
    {
        if (!FixTime.IsTimeOfDay(Present))
            throw Not("a time of day");

        Span<byte> timestamp = stackalloc byte[EpochDate.Length + Bytes.Length];
        EpochDate.CopyTo(timestamp);
        Bytes.CopyTo(timestamp[EpochDate.Length..]);
        return TimeOnly.FromDateTime(new FixValue(_tag, timestamp).ToDateTime());
    }

    /// <summary>The value as Latin-1 text; or an empty string if the field is absent.</summary>
    public override string ToString() => Encoding.Latin1.GetString(Bytes);

    private static ReadOnlySpan<byte> EpochDate => "19700101-"u8;

    private FormatException Not(string type) => new($"Tag {_tag} has '{ToString()}', which is not {type}.");
}
