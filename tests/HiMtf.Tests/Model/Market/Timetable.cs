using static HiMtf.Tests.Model.Calendar;

namespace HiMtf.Tests.Model;

/// <summary>All that happens because time passes.</summary>
internal sealed class Timetable(Market market)
{
    private static readonly TimeSpan[] _dynamicPriceUpdates =
    [
        At(8, 10),
        At(9, 5),
        At(9, 35),
        At(14, 30),
        At(15, 30),
        At(18, 0),
        At(20, 30),
    ];

    /// <summary>Every time of day at which any instrument could have something to do.</summary>
    private static readonly TimeSpan[] _times =
    [
        .. _dynamicPriceUpdates,
        At(8, 0),
        At(8, 55),
        At(14, 20),
        At(15, 20),
        At(9, 0),
        At(11, 45),
        At(11, 46),
        At(12, 0),
        At(17, 30),
        At(18, 30),
        At(20, 0),
        At(21, 55),
        At(22, 55),
        At(24, 0),
    ];

    /// <summary>The next instant at which something may fall due.</summary>
    public DateTime Next()
    {
        var now = market.Now;
        var next = now.Date + _times.Where(time => time > now.TimeOfDay).Min();
        foreach (var instrument in market.Instruments.Where(instrument => instrument.Kind == Kind.Certificate))
        {
            DateTime?[] timers = market.IsDown ? [next] : [next, instrument.RfeEnds, instrument.BreakerEnds];
            next = timers.Concat(instrument.Orders.Select(order => order.Expiry)).Min().Value;
        }

        return next;
    }

    public void RunTo(DateTime end)
    {
        for (var next = Next(); next <= end; next = Next())
        {
            market.Now = next;
            if (next == next.Date)
                BeginDay();
            market.Instruments.ForEach(DoWhatIsDue);
            market.Risk.Settle();
        }

        market.Now = end;
    }

    /// <summary>The venue is back, and what had to wait for it happens now.</summary>
    public void CatchUp(Instrument instrument)
    {
        EndWaits(instrument);
        if (instrument.Kind == Kind.Auction)
            market.Auction.Uncross(instrument);
        else
            market.Matcher.EndHalt(instrument);
    }

    private void BeginDay()
    {
        market.Calendar = new Calendar(market.Terms.Holidays);
        market.Risk.BeginDay();
        foreach (var session in market.Sessions)
        {
            session.Ids = session.Ids.Where(id => id.Value is { IsLive: true }).ToDictionary();
            session.RefusedIds.Clear();
        }
        foreach (var instrument in market.Instruments)
        {
            instrument.Hours = instrument.Listing;
            instrument.UpdatedDynamic = null;
            instrument.LastMid = null;
            instrument.Mids.Clear();
            instrument.Trades.Clear();
            instrument.BeforeReset = null;
            market.Auction.Observe(instrument);
        }
    }

    private void DoWhatIsDue(Instrument instrument)
    {
        var stage = market.Calendar.StageOf(instrument.Hours, market.Now);
        if (stage != instrument.Stage)
            Begin(instrument, stage);
        if (instrument.Kind != Kind.Certificate)
            return;

        // An order's time excludes its end, so it is gone before anything else that falls due then.
        var expired = instrument.Orders.FindAll(order => order.Expiry <= market.Now);
        if (expired.Count > 0)
            instrument.Met |= Feature.Expiry;
        expired.FindAll(order => !order.IsQuote).ForEach(market.Reporter.Expire);
        if (_dynamicPriceUpdates.Contains(market.Now.TimeOfDay) && instrument.Mids.Count > 0)
        {
            decimal mean = instrument.Mids.TakeLast(10).Average();
            instrument.UpdatedDynamic = Math.Round(mean, 8, MidpointRounding.AwayFromZero);
            instrument.Mids.Clear();
        }

        if (expired.Exists(order => order.IsQuote))
            market.Quotes.Remove(instrument, QuoteDesk.Expired);
        if (!market.IsDown)
            EndWaits(instrument);
    }

    private void EndWaits(Instrument instrument)
    {
        if (instrument.BreakerEnds <= market.Now)
            EndBreaker(instrument);
        if (instrument.RfeEnds <= market.Now)
            market.Matcher.EndRfe(instrument);
    }

    private void Begin(Instrument instrument, Stage stage)
    {
        var before = instrument.Stage;
        instrument.Stage = stage;
        if (stage != Stage.NotYetOpen)
            instrument.Met |= Feature.OpenClose;
        if (stage == Stage.Auction)
            market.Auction.Uncross(instrument);
        if (before == Stage.Auction)
            market.Auction.End(instrument);
        if (stage == Stage.Closed && instrument.Kind != Kind.Auction)
            Close(instrument);
    }

    private void Close(Instrument instrument)
    {
        var nextDay = market.Calendar.OpenDayAfter(market.Now.Date);
        instrument.RfeEnds = null;
        instrument.BreakerEnds = null;
        instrument
            .Orders.FindAll(order => !order.IsQuote && (order.Expiry is null || order.Expiry < nextDay))
            .ForEach(market.Reporter.Expire);
        market.Quotes.Remove(instrument, QuoteDesk.Expired);
        instrument.ReferenceBeforeClose = instrument.Reference;
        instrument.Reference = instrument.ClosingPrice;
        market.EnforceCollar(instrument);
    }

    public void EndBreaker(Instrument instrument)
    {
        decimal? mid = (instrument.QuoteSide(Buy)?.Price + instrument.QuoteSide(Sell)?.Price) / 2;
        instrument.BreakerEnds = null;
        instrument.UpdatedDynamic = mid ?? instrument.TripPrice;
        market.Matcher.EndHalt(instrument);
    }
}
