using System.Text;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;

namespace HiMtf.Engine.Translation;

/// <summary>Which field of a message a BusinessMessageReject repeats in BusinessRejectRefID(379).</summary>
internal static class BusinessIds
{
    // By FIX 4.4's types that the venue does not offer. QuickFIX's session tests want none for an ExecutionReport.
    private static readonly (int Tag, string Types)[] _table =
    [
        (2, "7"), // AdvId
        (11, "9 AB AC"), // ClOrdID
        (17, "Q"), // ExecID
        (23, "6"), // IOIid
        (37, "r"), // OrderID
        (66, "E K L M N m"), // ListID
        (70, "J P"), // AllocID
        (117, "AI b"), // QuoteID
        (131, "R AG"), // QuoteReqID
        (148, "B"), // Headline
        (164, "C"), // EmailThreadID
        (262, "W X Y"), // MDReqID
        (320, "c v z"), // SecurityReqID
        (322, "d w y AA"), // SecurityResponseID
        (324, "f"), // SecurityStatusReqID
        (335, "h"), // TradSesReqID
        (390, "l"), // BidID
        (391, "k"), // ClientBidID
        (513, "o p"), // RegistID
        (548, "s t u"), // CrossID
        (568, "AD AQ"), // TradeRequestID
        (571, "AE AR"), // TradeReportID
        (644, "AH"), // RFQReqID
        (649, "a"), // QuoteStatusReqID
        (664, "AK AU"), // ConfirmID
        (693, "AJ"), // QuoteRespID
        (710, "AL AN"), // PosReqID
        (721, "AM AO AP"), // PosMaintRptID
        (755, "AS AT"), // AllocReportID
        (777, "T"), // SettlInstMsgID
        (791, "AV"), // SettlInstReqID
        (833, "AW"), // AsgnRptID
        (859, "BH"), // ConfirmReqID
        (894, "AX"), // CollReqID
        (902, "AY"), // CollAsgnID
        (904, "AZ"), // CollRespID
        (908, "BA"), // CollRptID
        (909, "BB BG"), // CollInquiryID
        (923, "BE BF"), // UserRequestID
        (932, "BD"), // NetworkResponseID
        (933, "BC"), // NetworkRequestID
    ];

    private static readonly Dictionary<MsgType, int> _tags = _table
        .SelectMany(row => row.Types.Split(' ').Select(type => (Type: Encoding.ASCII.GetBytes(type), row.Tag)))
        .ToDictionary(entry => MsgTypes.Parse(entry.Type), entry => entry.Tag);

    /// <returns>Empty if it has none.</returns>
    public static ReadOnlySpan<byte> Of(in FixMessage message)
    {
        var id = _tags.TryGetValue(message.Type, out int tag) ? message[tag] : default;
        return id[..Math.Min(id.Length, SessionReplies.MaxEchoLength)];
    }
}
