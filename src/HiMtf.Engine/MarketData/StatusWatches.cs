using HiMtf.Engine.Translation;
using HiMtf.Fix.Values;
using HiMtf.Market.Instruments;
using HiMtf.Market.Prices;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.MarketData;

/// <summary>An instrument's phase and limits, as SecurityStatus(f).</summary>
internal sealed class InstrumentWatch(ushort session, FeedRequest request, Instrument instrument) : IWatch
{
    private (Phase, PriceRange, bool)? _shown;

    public FeedRequest Request => request;

    public bool Update(FeedWriter feed, long nowUs)
    {
        var (phase, limits) = (feed.Market.PhaseOf(instrument, nowUs), feed.Market.RulesOf(instrument).Limits);
        if (_shown == (phase, limits, instrument.Status.IsStressed))
            return true;

        var fields = feed.Begin(request);
        fields.Add(Tag.SecurityStatusReqID, request.Id);
        FixFields.AddInstrument(ref fields, instrument.Isin, instrument.Symbol);
        fields.Add(Tag.TradingSessionID, Words.Of(instrument.Segment));
        fields.Add(Tag.UnsolicitedIndicator, _shown is null ? 'N' : 'Y');
        fields.Add(
            Tag.SecurityTradingStatus,
            phase switch
            {
                Phase.Halted => 2,
                Phase.Continuous => 17,
                Phase.Closed => 18,
                Phase.Auction or Phase.PreAuction => 22,
                _ => 21,
            }
        );
        fields.AddDecimal(Tag.HighPx, limits.High.Units);
        fields.AddDecimal(Tag.LowPx, limits.Low.Units);
        feed.AddTime(ref fields, nowUs);
        fields.Add(Tag.Text, Words.Of(phase) + (instrument.Status.IsStressed ? ", market stress" : ""));
        feed.Send(session, MsgType.SecurityStatus, fields);
        _shown = (phase, limits, instrument.Status.IsStressed);
        return true;
    }
}

/// <summary>Whether a segment is open, as TradingSessionStatus(h). Hi-Cert is open while any certificate is.</summary>
internal sealed class SegmentWatch(ushort session, FeedRequest request, Segment segment) : IWatch
{
    private const int Open = 2,
        Closed = 3,
        PreOpen = 4,
        PreClose = 5;

    private (int, bool)? _shown;

    public FeedRequest Request => request;

    public bool Update(FeedWriter feed, long nowUs)
    {
        var day = feed.Market.Day;
        nowUs = feed.Market.TimetableTimeOf(nowUs);
        var entry = segment switch
        {
            Segment.OrderDriven => day.AuctionEntry,
            Segment.HiCert => day.Certificates,
            _ => day.ContinuousShares,
        };
        bool isExceptional = segment == Segment.HiCert && feed.Market.Counters.AreCircumstancesExceptional;
        int status =
            entry.Contains(nowUs) ? Open
            : segment == Segment.OrderDriven && nowUs >= entry.EndUs && nowUs < day.Auction.EndUs ? PreClose
            : segment == Segment.HiCert
            && entry.MinutesBefore(feed.Market.Assumptions.PreTradingMinutes).Contains(nowUs)
                ? PreOpen
            : Closed;
        if (_shown == (status, isExceptional))
            return true;

        var fields = feed.Begin(request);
        fields.Add(Tag.TradSesReqID, request.Id);
        fields.Add(Tag.TradingSessionID, Words.Of(segment));
        fields.Add(Tag.UnsolicitedIndicator, _shown is null ? 'N' : 'Y');
        fields.Add(Tag.TradSesStatus, status);
        fields.Add(Tag.Text, isExceptional ? "exceptional circumstances" : "");
        feed.Send(session, MsgType.TradingSessionStatus, fields);
        _shown = (status, isExceptional);
        return true;
    }
}
