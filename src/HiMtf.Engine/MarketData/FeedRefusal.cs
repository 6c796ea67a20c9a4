using HiMtf.Engine.Translation;
using HiMtf.Fix.Values;

namespace HiMtf.Engine.MarketData;

/// <summary>Refuses a request for market data, in the message that the standard has for each kind.</summary>
internal static class FeedRefusal
{
    // MDReqRejReason(281).
    public const char Unknown = '0',
        DuplicateId = '1',
        TooMuch = '2',
        Depth = '5',
        Aggregation = '7',
        EntryTypes = '8';

    public static void Send(FeedWriter feed, ushort session, FeedRequest request, char reason, string text)
    {
        var fields = feed.Begin(request);
        var type = MsgType.BusinessMessageReject;
        if (request.Type == MsgType.MarketDataRequest)
        {
            type = MsgType.MarketDataRequestReject;
            fields.Add(Tag.MDReqID, request.Id);
            fields.Add(Tag.MDReqRejReason, reason);
        }
        else if (
            reason == Unknown
            && request is { Type: MsgType.SecurityStatusRequest, Instruments: [var (isin, symbol)] }
        )
        {
            type = MsgType.SecurityStatus;
            fields.Add(Tag.SecurityStatusReqID, request.Id);
            FixFields.AddInstrument(ref fields, isin, symbol);
            fields.Add(Tag.SecurityTradingStatus, 20);
        }
        else if (reason == Unknown && request is { Type: MsgType.TradingSessionStatusRequest, Segment: { } segment })
        {
            type = MsgType.TradingSessionStatus;
            fields.Add(Tag.TradSesReqID, request.Id);
            fields.Add(Tag.TradingSessionID, segment);
            fields.Add(Tag.TradSesStatus, 6);
            fields.Add(Tag.TradSesStatusRejReason, 1);
        }
        else
        {
            fields.Add(Tag.RefMsgType, (char)request.Type);
            fields.Add(Tag.BusinessRejectRefID, request.Id);
            fields.Add(Tag.BusinessRejectReason, '0');
        }

        fields.Add(Tag.Text, text);
        feed.Send(session, type, fields);
    }
}
