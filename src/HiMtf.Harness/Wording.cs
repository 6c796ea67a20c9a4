using System.Globalization;
using QuickFix;
using QuickFix.Fields;

namespace HiMtf.Harness;

/// <summary>Reads the venue's messages, and puts them into words.</summary>
internal static class Wording
{
    public static string Type(this Message message) => message.Header.GetString(Tags.MsgType);

    /// <summary>A field of the body or the header; null if there is none.</summary>
    public static string? Field(this Message message, int tag) =>
        message.IsSetField(tag) ? message.GetString(tag)
        : message.Header.IsSetField(tag) ? message.Header.GetString(tag)
        : null;

    public static bool IsFill(Message message) => message.Field(Tags.ExecType) == "F";

    public static bool IsRefusal(Message message) =>
        message.Type() is MsgType.REJECT or MsgType.ORDER_CANCEL_REJECT or MsgType.BUSINESS_MESSAGE_REJECT
        || message.Field(Tags.ExecType) == "8"
        || message.Field(Tags.QuoteStatus) == "5";

    /// <summary>One word: OK, a reject code, or what became of the order.</summary>
    public static string Result(Message message) =>
        IsRefusal(message)
            ? message.Field(Tags.Text)?.Split(':')[0] ?? "REJECTED"
            : message.Field(Tags.ExecType) switch
            {
                "0" => "OK",
                "F" => "TRADE",
                "4" => "CANCELLED",
                "C" => "EXPIRED",
                _ => "NOTICE",
            };

    public static string Describe(Message message) =>
        (message.Type(), message.Field(Tags.ExecType)) switch
        {
            _ when IsRefusal(message) => message.Field(Tags.Text) ?? "rejected",
            (_, "0") => $"accepted as order {message.Field(Tags.OrderID)}",
            (_, "F") =>
                $"{(message.Field(Tags.Side) == "1" ? "bought" : "sold")} {message.Field(Tags.LastQty)} at {Money(message, Tags.LastPx)}, "
                    + (
                        message.Field(Tags.LeavesQty) == "0"
                            ? $"filled at an average of {Money(message, Tags.AvgPx)}"
                            : $"{message.Field(Tags.LeavesQty)} left"
                    ),
            (_, "4") => $"order {message.Field(Tags.OrderID)} cancelled. {message.Field(Tags.Text)}".TrimEnd(' ', '.'),
            (_, "5") => $"order {message.Field(Tags.OrderID)} replaced",
            (_, "C") => $"order {message.Field(Tags.OrderID)} expired",
            (_, "H") => $"trade {message.Field(Tags.SecondaryExecID)} cancelled",
            (MsgType.QUOTE_STATUS_REPORT, _) => message.Field(Tags.QuoteStatus) switch
            {
                "0" => "quote accepted",
                "7" => "quote expired",
                _ => "quote withdrawn",
            },
            (MsgType.QUOTE_REQUEST, _) => "request for execution, with no side, price or size",
            (MsgType.NEWS, _) => $"news: {message.Field(Tags.Headline)}",
            _ => message.ConstructString().Replace('\u0001', '|'),
        };

    private static string Money(Message message, int tag) =>
        message.GetDecimal(tag).ToString("0.00######", CultureInfo.InvariantCulture);
}
