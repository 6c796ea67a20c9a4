namespace HiMtf.Tests.Model;

/// <summary>The weekly auction and its collar.</summary>
internal sealed class Auction(Market market)
{
    /// <summary>The price at which the book would uncross now, if any.</summary>
    public static decimal? PriceOf(Instrument instrument)
    {
        var candidates =
            from price in instrument.Book.Select(order => order.Price.Value).Distinct()
            let bid = instrument.Book.Sum(order => order.IsBuy && order.Price >= price ? order.Leaves : 0)
            let offered = instrument.Book.Sum(order => !order.IsBuy && order.Price <= price ? order.Leaves : 0)
            let executable = Math.Min(bid, offered)
            where executable > 0
            orderby executable descending, Math.Abs(bid - offered), Math.Abs(price - instrument.Reference), -price
            select (decimal?)price;
        return candidates.FirstOrDefault();
    }

    public void Uncross(Instrument instrument)
    {
        if (instrument.Stage != Stage.Auction || ((instrument.IsHalted || market.IsDown) && instrument.IsFrozen))
            return;
        instrument.Met |= Feature.Auction;
        if (PriceOf(instrument) is { } price)
        {
            while (instrument.Ranked(true, price) is [var buy, ..] && instrument.Ranked(false, price) is [var sell, ..])
            {
                instrument.Year?.Count(price, Math.Min(buy.Leaves, sell.Leaves));
                market.Reporter.Trade(buy, sell, price);
            }
        }

        Thaw(instrument);
        if (!HasReachedResetTurnover(instrument))
            return;
        decimal? ownCollar = instrument.OwnLimits.GetValueOrDefault(LimitName.Collar);
        instrument.BeforeReset = (instrument.Year, instrument.Reference, ownCollar);
        BeginYear(instrument);
    }

    /// <summary>Does again what followed the auction, without this trade. The operator's changes stay.</summary>
    public void TakeBack(Instrument instrument, Trade trade)
    {
        instrument.Year = instrument.BeforeReset?.Year ?? instrument.Year;
        instrument.Year?.Count(trade.Price, -trade.Quantity);
        if (instrument.BeforeReset is not var (year, reference, ownCollar))
            return;

        if (HasReachedResetTurnover(instrument))
        {
            reference = year.MeanPrice ?? reference;
            instrument.Year = new ObservationYear(market.Now.Date);
        }
        else if (ownCollar is not null)
        {
            instrument.OwnLimits.TryAdd(LimitName.Collar, ownCollar);
        }

        if (!trade.IsSuperseded)
            instrument.Reference = reference;
    }

    public void End(Instrument instrument)
    {
        var next = market.Calendar.AuctionAfter(market.Now.Date);
        Thaw(instrument);
        instrument.Book.FindAll(order => order.Expiry is null || order.Expiry < next).ForEach(market.Reporter.Expire);
    }

    /// <summary>At midnight.</summary>
    public void Observe(Instrument instrument)
    {
        if (instrument.Year is not { } year || market.Now < year.PeriodEnd)
            return;
        instrument.Met |= Feature.LimitChange;
        if (year.PeriodVolume < instrument.Listing.MinPeriodVolume)
            instrument.OwnLimits[LimitName.Collar] = instrument.Collar + 4;
        year.EndPeriod();
        if (year.IsOver)
            BeginYear(instrument);
    }

    private static bool HasReachedResetTurnover(Instrument instrument) =>
        instrument.Year?.Turnover >= instrument.Listing.ResetTurnover;

    private void Thaw(Instrument instrument) =>
        instrument.Book.FindAll(order => order.IsDoomed).ForEach(market.Reporter.Cancel);

    private void BeginYear(Instrument instrument)
    {
        instrument.Met |= Feature.LimitChange;
        instrument.Reference = instrument.Year.MeanPrice ?? instrument.Reference;
        instrument.Year = new ObservationYear(market.Now.Date);
        instrument.OwnLimits.Remove(LimitName.Collar);
        market.EnforceCollar(instrument);
    }
}

/// <summary>Six periods of two months, over which a thinly traded share's collar widens.</summary>
internal sealed class ObservationYear(DateTime start)
{
    private int _periodsEnded;
    private long _volume;

    public long PeriodVolume { get; private set; }

    public decimal Turnover { get; private set; }

    public DateTime PeriodEnd => start.AddMonths(2 * (_periodsEnded + 1));

    public bool IsOver => _periodsEnded == 6;

    public decimal? MeanPrice => _volume == 0 ? null : Math.Round(Turnover / _volume, 4, MidpointRounding.AwayFromZero);

    /// <summary>Periods that ended before the venue's first day widen nothing.</summary>
    public static ObservationYear Around(DateTime start, DateTime now)
    {
        while (start.AddYears(1) <= now)
            start = start.AddYears(1);
        var year = new ObservationYear(start);
        while (year.PeriodEnd <= now)
            year.EndPeriod();
        return year;
    }

    public void Count(decimal price, long quantity)
    {
        PeriodVolume += quantity;
        _volume += quantity;
        Turnover += price * quantity;
    }

    public void EndPeriod()
    {
        PeriodVolume = 0;
        _periodsEnded++;
    }
}
