namespace HiMtf.Market.Rules;

/// <summary>One moment by the market's two clocks.</summary>
/// <param name="MarketUs">For the timetable and the records. It follows the host's clock, and so can step back.</param>
/// <param name="ElapsedUs">For durations. It never goes back, and only its differences mean anything.</param>
internal readonly record struct Moment(long MarketUs, long ElapsedUs)
{
    /// <summary>A moment at which the two clocks have not yet drifted apart.</summary>
    public static Moment At(long marketUs) => new(marketUs, marketUs);

    public long ToMarketUs(long elapsedUs) => elapsedUs - ElapsedUs + MarketUs;

    /// <summary>Another moment, with the two clocks as far apart as they are in this one.</summary>
    public Moment MovedTo(long marketUs) => new(marketUs, marketUs - MarketUs + ElapsedUs);
}
