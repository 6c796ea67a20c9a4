using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.MarketData;

/// <summary>Whether a segment is open, as TradingSessionStatus(h). Hi-Cert is open while any certificate is.</summary>
internal sealed class SegmentWatch(ushort session, FeedRequest request, Segment segment) : IWatch
{
    // TradSesStatus(340).
    private const int Halted = 1;
    private const int Open = 2;
    private const int Closed = 3;
    private const int PreOpen = 4;
    private const int PreClose = 5;

    private (int Status, bool IsExceptional)? _shown;

    public FeedRequest Request => request;

    public bool Update(FeedWriter feed, long nowUs)
    {
        int status = StatusAt(feed.Market, feed.Market.TimetableTimeOf(nowUs));
        if (status != Closed && feed.Market.HaltedSegments.Contains(segment))
            status = Halted;
        bool isExceptional = segment == Segment.HiCert && feed.Market.Counters.AreCircumstancesExceptional;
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

    private int StatusAt(MarketState market, long nowUs)
    {
        var day = market.Day;
        var entry = segment switch
        {
            Segment.OrderDriven => day.AuctionEntry,
            Segment.HiCert => day.Certificates,
            _ => day.ContinuousShares,
        };
        if (entry.Contains(nowUs))
            return Open;
        if (segment == Segment.OrderDriven && nowUs >= entry.EndUs && nowUs < day.Auction.EndUs)
            return PreClose;
        if (segment == Segment.HiCert && entry.MinutesBefore(market.Settings.PreTradingMinutes).Contains(nowUs))
            return PreOpen;
        return Closed;
    }
}
