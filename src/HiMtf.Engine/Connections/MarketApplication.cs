using HiMtf.Engine.MarketData;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;

namespace HiMtf.Engine.Connections;

/// <summary>What stands behind the session layer.</summary>
internal interface IApplication
{
    /// <summary>Acts on a valid application message, through its connection.</summary>
    void Deliver(in FixMessage message, SessionHost member);
}

/// <summary>Puts members' requests on the ring, and refuses the messages that the market has no use for.</summary>
internal sealed class MarketApplication(string idPrefix) : IApplication
{
    private const int UnsupportedMessageType = 3;

    private readonly RequestDecoder _decoder = new(idPrefix);

    public static void RejectUnsupported(in FixMessage message, SessionHost member)
    {
        var fields = new FieldWriter(stackalloc byte[Request.MaxRouteLength + 512]);
        Route.Reverse(message, ref fields);
        fields.Add(Tag.RefSeqNum, message.Number(Tag.MsgSeqNum));
        fields.Add(Tag.RefMsgType, message[Tag.MsgType]);
        fields.Add(Tag.BusinessRejectRefID, BusinessIds.Of(message));
        fields.Add(Tag.BusinessRejectReason, UnsupportedMessageType);
        fields.Add(Tag.Text, "Unsupported Message Type");
        member.SendReport(MsgType.BusinessMessageReject, fields.Written);
    }

    public void Deliver(in FixMessage message, SessionHost member)
    {
        if (Route.IsIn(message) && Route.FindOverlongField(message) is { } overlong)
        {
            RejectValue(message, member, overlong, Route.TooLongText);
            return;
        }

        if (!_decoder.Decode(message, member.Context.Index, member.Now))
            DeliverOther(message, member);
        else if (_decoder.Fault is { } fault)
            RejectValue(message, member, fault.Tag, fault.Why);
        else
            member.Submit(_decoder.Requests, _decoder.Appendix);
    }

    private static void RejectValue(in FixMessage message, SessionHost member, int tag, string text) =>
        member.Session.Reject(message, new FixFault(SessionRejectReason.ValueIsIncorrect, tag), text);

    private static void DeliverOther(in FixMessage message, SessionHost member)
    {
        // Answering a reject with a reject could go on for ever.
        if (FeedRequest.From(message) is { } request)
            member.Ask(request);
        else if (message.Type != MsgType.BusinessMessageReject)
            RejectUnsupported(message, member);
    }
}
