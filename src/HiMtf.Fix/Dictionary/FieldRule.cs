using System.Text;

namespace HiMtf.Fix;

internal enum FieldType : byte
{
    Text,
    Character,
    Boolean,
    Integer,
    Count,
    Decimal,
    Timestamp,
    Date,
    TimeOfDay,
    MonthYear,
    TextList,
    Data,
}

/// <summary>The type of one field and, if it is an enumeration, its values.</summary>
internal sealed class FieldRule(FieldType type, IReadOnlyCollection<string> values)
{
    private readonly bool _isEnumeration = values.Count > 0;
    private readonly bool[] _oneCharacterValues = values.Count == 0 ? [] : [.. Enumerable.Range(0, 128).Select(c => values.Contains($"{(char)c}"))];
    private readonly byte[][] _longerValues = [.. values.Where(value => value.Length > 1).Select(Encoding.ASCII.GetBytes)];

    public FieldType Type => type;

    public bool IsWellFormed(ReadOnlySpan<byte> value) => type switch
    {
        FieldType.Character => value.Length == 1,
        FieldType.Boolean => value is [(byte)'Y' or (byte)'N'],
        FieldType.Integer => FixNumber.IsInteger(value),
        FieldType.Count => FixNumber.TryParseWhole(value, out _),
        FieldType.Decimal => FixNumber.IsDecimal(value),
        FieldType.Timestamp => FixTime.IsTimestamp(value),
        FieldType.Date => FixTime.IsDate(value),
        FieldType.TimeOfDay => FixTime.IsTimeOfDay(value),
        FieldType.MonthYear => FixTime.IsMonthYear(value),
        _ => true,
    };

    public bool Allows(ReadOnlySpan<byte> value) => !_isEnumeration || (value.Length == 1 ? Lists(value[0]) : AllowsLonger(value));

    private bool AllowsLonger(ReadOnlySpan<byte> value)
    {
        if (type == FieldType.Integer)
            return Lists(value.TrimStart((byte)'0') is { IsEmpty: false } digits ? digits : "0"u8);
        if (type != FieldType.TextList)
            return Lists(value);

        foreach (var part in value.Split((byte)' '))
        {
            if (!Lists(value[part]))
                return false;
        }

        return true;
    }

    private bool Lists(byte value) => value < _oneCharacterValues.Length && _oneCharacterValues[value];

    private bool Lists(ReadOnlySpan<byte> value)
    {
        if (value.Length == 1)
            return Lists(value[0]);
        foreach (byte[] listed in _longerValues)
        {
            if (value.SequenceEqual(listed))
                return true;
        }

        return false;
    }
}
