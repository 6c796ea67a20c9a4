using System.Globalization;
using System.Runtime.CompilerServices;

namespace HiMtf.Market.Rules;

/// <summary>An exact price, in hundred-millionths. Zero stands for no price.</summary>
internal readonly record struct Price(long Units)
{
    public const int Decimals = 8;
    public const long UnitsPerWhole = 100_000_000;

    /// <summary>The highest price of any order, even with its limits switched off.</summary>
    public static readonly Price Max = From(1_000_000_000);

    public bool Exists => Units != 0;

    /// <summary>With no trailing zeros.</summary>
    public decimal Value
    {
        get
        {
            long digits = Units;
            byte decimals = Decimals;
            for (; decimals > 0 && digits % 10 == 0; decimals--)
                digits /= 10;
            return digits * new decimal(1, 0, 0, isNegative: false, decimals);
        }
    }

    public decimal? ValueOrNull => Exists ? Value : null;

    public static Price From(decimal value) =>
        new((long)decimal.Round(value * UnitsPerWhole, MidpointRounding.AwayFromZero));

    /// <summary>A countervalue as a number.</summary>
    public static decimal ValueOf(Int128 units)
    {
        var (whole, fraction) = Int128.DivRem(units, UnitsPerWhole);
        return (decimal)whole + new Price((long)fraction).Value;
    }

    public static bool CanHold(decimal value) =>
        value >= 0 && value <= Max.Value && decimal.Round(value, Decimals) == value;

    public static Price Exactly(decimal value, [CallerArgumentExpression(nameof(value))] string parameter = "") =>
        CanHold(value)
            ? From(value)
            : throw new ArgumentOutOfRangeException(
                parameter,
                value,
                "It must be from 0 to 1,000,000,000, with at most eight decimals."
            );

    /// <summary>The mean price of a turnover, rounded half up.</summary>
    public static Price Mean(Int128 turnover, long quantity)
    {
        if (quantity == 0)
            return default;

        // Dividing 64 bits is much faster than dividing 128.
        if (turnover <= long.MaxValue / 2)
            return new Price(((long)turnover + (quantity / 2)) / quantity);
        return new Price((long)((turnover + (quantity / 2)) / quantity));
    }

    public static Price Higher(Price one, Price other) => one > other ? one : other;

    public static Price Lower(Price one, Price other) => one < other ? one : other;

    public static Price Mid(Price bid, Price offer) => new((bid.Units + offer.Units) / 2);

    public static bool operator <(Price left, Price right) => left.Units < right.Units;

    public static bool operator >(Price left, Price right) => left.Units > right.Units;

    public static bool operator <=(Price left, Price right) => left.Units <= right.Units;

    public static bool operator >=(Price left, Price right) => left.Units >= right.Units;

    /// <summary>A countervalue, in the same units. It cannot overflow.</summary>
    public static Int128 operator *(Price price, long quantity) => Math.BigMul(price.Units, quantity);

    public long DistanceTo(Price other) => Math.Abs(Units - other.Units);

    public override string ToString() => Value.ToString("0.00######", CultureInfo.InvariantCulture);
}
