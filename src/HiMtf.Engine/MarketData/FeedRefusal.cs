using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Wire;

namespace HiMtf.Engine.MarketData;

/// <summary>Refuses a request for market data, in the message that the standard has for each kind.</summary>
internal static class FeedRefusal
{
    // MDReqRejReason(281).
    public const char Unknown = '0';
    public const char DuplicateId = '1';
    public const char TooMuch = '2';
    public const char Depth = '5';
    public const char Aggregation = '7';
    public const char EntryTypes = '8';

    private const int SecurityUnknown = 20; // SecurityTradingStatus(326)
    private const int RequestRejected = 6; // TradSesStatus(340)
    private const int SessionUnknown = 1; // TradSesStatusRejReason(567)
    private const char OtherReason = '0'; // BusinessRejectReason(380)

    public static void Send(FeedWriter feed, ushort session, FeedRequest request, char reason, string text)
    {
        var fields = feed.Begin(request);
        var type = MsgType.BusinessMessageReject;
        bool isUnknownSecurity = reason == Unknown && request.Type == MsgType.SecurityStatusRequest;
        bool isUnknownSession = reason == Unknown && request.Type == MsgType.TradingSessionStatusRequest;
        if (request.Type == MsgType.MarketDataRequest)
        {
            type = MsgType.MarketDataRequestReject;
            fields.Add(Tag.MDReqID, request.Id);
            fields.Add(Tag.MDReqRejReason, reason);
        }
        else if (isUnknownSecurity && request.Instruments is [var (isin, symbol)])
        {
            type = MsgType.SecurityStatus;
            fields.Add(Tag.SecurityStatusReqID, request.Id);
            FixFields.AddInstrument(ref fields, isin, symbol);
            fields.Add(Tag.SecurityTradingStatus, SecurityUnknown);
        }
        else if (isUnknownSession && request.Segment is { } segment)
        {
            type = MsgType.TradingSessionStatus;
            fields.Add(Tag.TradSesReqID, request.Id);
            fields.Add(Tag.TradingSessionID, segment);
            fields.Add(Tag.TradSesStatus, RequestRejected);
            fields.Add(Tag.TradSesStatusRejReason, SessionUnknown);
        }
        else
        {
            fields.Add(Tag.RefMsgType, (char)request.Type);
            fields.Add(Tag.BusinessRejectRefID, request.Id);
            fields.Add(Tag.BusinessRejectReason, OtherReason);
        }

        fields.Add(Tag.Text, text);
        feed.Send(session, type, fields);
    }
}
