using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Gateway.Bench;
using HiMtf.Market.Rules;

namespace HiMtf.Benchmarks;

/// <summary>What a runaway session sends over and over.</summary>
/// <param name="Name">Its row in the table.</param>
/// <param name="Type">MsgType(35).</param>
/// <param name="IdTag">The field that is fresh in each message; or 0.</param>
/// <param name="Text">The other fields, with | for SOH.</param>
internal sealed record Loop(string Name, MsgType Type, int IdTag, string Text)
{
    public byte[] Fields { get; } = Frames.BytesOf(Text);
}

/// <summary>Every type of message that the venue takes, each in its most costly forms.</summary>
internal static class Loops
{
    private const string Time = "60=20261014-08:00:00|";
    private const string Book = "267=3|269=0|269=1|269=2|";

    private static readonly string _deep = $"55={IsinOf(0)}|";
    private static readonly string _empty = $"55={IsinOf(2)}|";

    public static Loop[] All { get; } =
    [
        new("D, refused", MsgType.NewOrderSingle, Tag.ClOrdID, $"{_empty}54=1|{Time}38=1|40=2|44=100.0001|"),
        new(
            "D, fill or kill past 5,000 levels",
            MsgType.NewOrderSingle,
            Tag.ClOrdID,
            $"{_deep}54=2|{Time}38=3000|40=2|44=2900|59=4|"
        ),
        new(
            "D, 50 KB long",
            MsgType.NewOrderSingle,
            Tag.ClOrdID,
            $"{_empty}54=1|{Time}38=1|40=2|44=99|58={new string('x', 50_000)}|"
        ),
        new("D, invalid", MsgType.NewOrderSingle, Tag.ClOrdID, ""),
        new("F, unknown order", MsgType.OrderCancelRequest, Tag.ClOrdID, $"41=none|{_empty}54=1|{Time}"),
        new(
            "G, unknown order",
            MsgType.OrderCancelReplaceRequest,
            Tag.ClOrdID,
            $"41=none|{_empty}54=1|{Time}38=1|40=2|44=99|"
        ),
        new("H", MsgType.OrderStatusRequest, Tag.ClOrdID, $"{_empty}54=1|"),
        new("AF, all orders", MsgType.OrderMassStatusRequest, Tag.MassStatusReqID, "585=7|"),
        new("AF, one deep book", MsgType.OrderMassStatusRequest, Tag.MassStatusReqID, $"585=1|{_deep}"),
        new("q, all orders", MsgType.OrderMassCancelRequest, Tag.ClOrdID, $"530=7|{Time}"),
        new("q, another instrument", MsgType.OrderMassCancelRequest, Tag.ClOrdID, $"530=1|{_empty}{Time}"),
        new("q, the other side", MsgType.OrderMassCancelRequest, Tag.ClOrdID, $"530=7|54=2|{Time}"),
        new("S", MsgType.Quote, Tag.QuoteID, $"{_empty}132=99.9|133=100.1|134=5|135=5|"),
        new(
            "i, 500 entries",
            MsgType.MassQuote,
            Tag.QuoteID,
            $"296=1|302=s|304=500|295=500|{Each(500, i => $"299={i}|55={IsinOf(i)}|132=99|133=101|134=5|135=5|")}"
        ),
        new("Z, all quotes", MsgType.QuoteCancel, Tag.QuoteID, "298=4|"),
        new("V, snapshot of a deep book", MsgType.MarketDataRequest, Tag.MDReqID, $"263=0|264=0|{Book}146=1|{_deep}"),
        new(
            "V, subscription to a deep book",
            MsgType.MarketDataRequest,
            Tag.MDReqID,
            $"263=1|264=0|265=1|{Book}146=1|{_deep}"
        ),
        new(
            "V, 1,000 instruments",
            MsgType.MarketDataRequest,
            Tag.MDReqID,
            $"263=1|264=0|265=1|{Book}146=1000|{Each(1_000, i => $"55={IsinOf(i)}|")}"
        ),
        new("x, all instruments", MsgType.SecurityListRequest, Tag.SecurityReqID, "559=4|"),
        new("e", MsgType.SecurityStatusRequest, Tag.SecurityStatusReqID, $"{_empty}263=1|"),
        new("g", MsgType.TradingSessionStatusRequest, Tag.TradSesReqID, "263=1|"),
        new("B, not supported", MsgType.News, 0, "148=h|33=1|58=t|"),
        new("j", MsgType.BusinessMessageReject, 0, "372=8|380=0|"),
        new("0", MsgType.Heartbeat, 0, ""),
        new("1", MsgType.TestRequest, Tag.TestReqID, ""),
        new("2, everything", MsgType.ResendRequest, 0, "7=1|16=0|"),
        new("3", MsgType.Reject, 0, "45=1|"),
        new("4, refused", MsgType.SequenceReset, 0, "36=1|123=Y|"),
        new("A, with a reset", MsgType.Logon, 0, "98=0|108=600|141=Y|"),
    ];

    public static string IsinOf(int number) => $"XS1{number:00000000}{Isin.CheckDigit($"XS1{number:00000000}")}";

    private static string Each(int count, Func<int, string> entry) =>
        string.Concat(Enumerable.Range(3, count).Select(entry));
}
