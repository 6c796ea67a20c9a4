using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.MarketData;

/// <summary>An instrument's phase and limits, as SecurityStatus(f).</summary>
internal sealed class InstrumentWatch(ushort session, FeedRequest request, Instrument instrument) : IWatch
{
    // SecurityTradingStatus(326).
    private const int TradingHalt = 2;
    private const int ReadyToTrade = 17;
    private const int NotAvailable = 18;
    private const int PreOpen = 21;
    private const int OpeningRotation = 22;

    private (Phase Phase, PriceRange Limits, bool IsStressed, Segment Segment)? _shown;

    public FeedRequest Request => request;

    public bool Update(FeedWriter feed, long nowUs)
    {
        var phase = instrument.IsListed ? feed.Market.PhaseOf(instrument, nowUs) : Phase.Closed;
        var limits = feed.Market.RulesOf(instrument).Limits;
        var status = (phase, limits, instrument.Status.IsStressed, instrument.Segment);
        if (_shown == status)
            return true;

        var fields = feed.Begin(request);
        fields.Add(Tag.SecurityStatusReqID, request.Id);
        FixFields.AddInstrument(ref fields, instrument.Isin, instrument.Symbol);
        fields.Add(Tag.TradingSessionID, Words.Of(instrument.Segment));
        fields.Add(Tag.UnsolicitedIndicator, _shown is null ? 'N' : 'Y');
        fields.Add(Tag.SecurityTradingStatus, StatusOf(phase));
        fields.AddDecimal(Tag.HighPx, limits.High.Units);
        fields.AddDecimal(Tag.LowPx, limits.Low.Units);
        feed.AddTime(ref fields, nowUs);
        fields.Add(Tag.Text, Words.Of(phase) + (instrument.Status.IsStressed ? ", market stress" : ""));
        feed.Send(session, MsgType.SecurityStatus, fields);
        _shown = status;
        return true;
    }

    private static int StatusOf(Phase phase) =>
        phase switch
        {
            Phase.Halted => TradingHalt,
            Phase.Continuous => ReadyToTrade,
            Phase.Closed => NotAvailable,
            Phase.Auction or Phase.PreAuction => OpeningRotation,
            _ => PreOpen,
        };
}
