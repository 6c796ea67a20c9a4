namespace HiMtf.Gateway;

/// <summary>An instrument as the admin API shows it.</summary>
internal sealed record InstrumentView(string Isin, string Name, string Segment, decimal ReferencePrice, decimal LowLimit, decimal HighLimit)
{
    public static InstrumentView? Find(MarketState market, string isin, long nowUs) =>
        market.Roster.FindInstrument(isin) is { IsListed: true } instrument ? Of(market, instrument, nowUs) : null;

    public static InstrumentView Of(MarketState market, Instrument instrument, long nowUs)
    {
        var rules = market.RulesOf(instrument);
        return new(rules.Listing.Isin, rules.Listing.Name, Names.Of(rules.Segment), rules.Reference.Value, rules.Limits.Low.Value, rules.Limits.High.Value);
    }
}
