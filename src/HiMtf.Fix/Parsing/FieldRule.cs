using System.Runtime.CompilerServices;
using System.Text;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Parsing;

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
internal sealed class FieldRule
{
    private readonly bool[] _acceptsCharacter = new bool[256];
    private readonly ushort[] _pairs;
    private readonly byte[][] _longerValues;

    public FieldRule(FieldType type, IReadOnlyCollection<string> values)
    {
        Type = type;
        IsEnumeration = values.Count > 0;
        IsFreeText = !IsEnumeration && type is FieldType.Text or FieldType.TextList or FieldType.Data;
        _pairs = [.. values.Where(value => value.Length == 2).Select(value => (ushort)(value[0] | (value[1] << 8)))];
        _longerValues = [.. values.Where(value => value.Length > 2).Select(Encoding.ASCII.GetBytes)];
        for (int c = 0; c < _acceptsCharacter.Length; c++)
        {
            bool isListed = !IsEnumeration || values.Contains(char.ToString((char)c));
            _acceptsCharacter[c] = isListed && IsWellFormed([(byte)c]);
        }
    }

    public FieldType Type { get; }

    public bool IsEnumeration { get; }

    public bool IsFreeText { get; }

    /// <summary>Its format and its enumeration together. The value must not be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Accepts(ReadOnlySpan<byte> value) => value.Length == 1 ? Accepts(value[0]) : AcceptsLonger(value);

    public bool IsWellFormed(ReadOnlySpan<byte> value) =>
        Type switch
        {
            FieldType.Character => value.Length == 1,
            FieldType.Boolean => value is [(byte)'Y' or (byte)'N'],
            FieldType.Integer => FixNumber.IsInteger(value),
            FieldType.Count => FixNumber.AreDigits(value),
            FieldType.Decimal => FixNumber.IsDecimal(value),
            FieldType.Timestamp => FixTime.IsTimestamp(value),
            FieldType.Date => FixTime.IsDate(value),
            FieldType.TimeOfDay => FixTime.IsTimeOfDay(value),
            FieldType.MonthYear => FixTime.IsMonthYear(value),
            _ => true,
        };

    public bool Allows(ReadOnlySpan<byte> value)
    {
        if (!IsEnumeration)
            return true;
        return value.Length == 1 ? Accepts(value[0]) : AllowsLonger(value);
    }

    private bool Accepts(byte value) => _acceptsCharacter[value];

    // Every order has two timestamps and two decimals.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AcceptsLonger(ReadOnlySpan<byte> value) =>
        Type switch
        {
            FieldType.Timestamp => FixTime.IsTimestamp(value),
            FieldType.Decimal => FixNumber.IsDecimal(value),
            _ => IsWellFormed(value) && Allows(value),
        };

    private bool AllowsLonger(ReadOnlySpan<byte> value)
    {
        if (Type == FieldType.Integer)
        {
            var digits = value.TrimStart((byte)'0');
            return Lists(digits.IsEmpty ? "0"u8 : digits);
        }

        if (Type != FieldType.TextList)
            return Lists(value);

        foreach (var part in value.Split((byte)' '))
        {
            if (!Lists(value[part]))
                return false;
        }

        return true;
    }

    private bool Lists(ReadOnlySpan<byte> value)
    {
        if (value.Length == 1)
            return Accepts(value[0]);
        if (value.Length == 2)
            return _pairs.AsSpan().Contains((ushort)(value[0] | (value[1] << 8)));
        foreach (byte[] listed in _longerValues)
        {
            if (value.SequenceEqual(listed))
                return true;
        }

        return false;
    }
}
