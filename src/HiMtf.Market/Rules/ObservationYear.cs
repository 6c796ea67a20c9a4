using System.Runtime.InteropServices;

namespace HiMtf.Market.Rules;

/// <summary>
/// A share's trading since its reference price was last reset, by which its collar widens (article 65).
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct ObservationYear
{
    /// <summary>The default date if the share has no observation year.</summary>
    public DateOnly Start;
    public int PeriodsEnded;
    public long PeriodQuantity;
    public long Quantity;
    public Int128 Turnover;

    public readonly bool IsSet => Start != default;

    /// <summary>
    /// The year and period that hold a date. Periods from before the venue knew of them widen nothing.
    /// </summary>
    public static ObservationYear At(DateOnly firstStart, DateOnly today, MarketSettings settings)
    {
        var year = new ObservationYear { Start = firstStart };
        while (year.PeriodEnd(settings) <= today)
        {
            if (year.IsInLastPeriod(settings))
                year = new ObservationYear { Start = year.PeriodEnd(settings) };
            else
                year.PeriodsEnded++;
        }

        return year;
    }

    /// <summary>The first day of the next period.</summary>
    public readonly DateOnly PeriodEnd(MarketSettings settings) =>
        Start.AddMonths(settings.PeriodMonths * (PeriodsEnded + 1));

    public readonly bool IsInLastPeriod(MarketSettings settings) => PeriodsEnded + 1 >= settings.PeriodsPerYear;

    /// <summary>The volume-weighted mean of the year's auction prices, to four decimals; or none.</summary>
    public readonly Price MeanPrice()
    {
        const long Step = Price.UnitsPerWhole / 10_000;
        Int128 divisor = (Int128)Quantity * Step;
        return Quantity == 0 ? default : new Price((long)((Turnover + (divisor / 2)) / divisor) * Step);
    }

    /// <summary>Less one of today's trades. A year that has begun since the auction has counted none.</summary>
    public readonly ObservationYear Without(Price price, long quantity)
    {
        if (PeriodQuantity < quantity)
            return this;
        return this with
        {
            PeriodQuantity = PeriodQuantity - quantity,
            Quantity = Quantity - quantity,
            Turnover = Turnover - (price * quantity),
        };
    }

    public void Count(Price price, long quantity, DateOnly today)
    {
        if (!IsSet || today < Start)
            return;
        PeriodQuantity += quantity;
        Quantity += quantity;
        Turnover += price * quantity;
    }
}
