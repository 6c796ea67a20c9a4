using System.Globalization;
using QuickFix;
using QuickFix.Fields;

namespace HiMtf.Harness;

/// <summary>Reads the venue's messages, and puts them into words.</summary>
internal static class Wording
{
    // Values of ExecType(150).
    private const string New = "0";
    private const string Cancelled = "4";
    private const string Replaced = "5";
    private const string Rejected = "8";
    private const string Expired = "C";
    private const string Trade = "F";
    private const string TradeCancelled = "H";

    // Values of QuoteStatus(297).
    private const string QuoteAccepted = "0";
    private const string QuoteRejected = "5";
    private const string QuoteExpired = "7";

    public static string Type(this Message message) => message.Header.GetString(Tags.MsgType);

    /// <summary>A field of the body or the header; null if there is none.</summary>
    public static string? Field(this Message message, int tag)
    {
        if (message.IsSetField(tag))
            return message.GetString(tag);
        return message.Header.IsSetField(tag) ? message.Header.GetString(tag) : null;
    }

    /// <summary>It accepts or rejects a new order.</summary>
    public static bool IsFirstAnswer(Message message) => message.Field(Tags.ExecType) is New or Rejected;

    public static bool IsFill(Message message) => message.Field(Tags.ExecType) == Trade;

    public static bool IsRefusal(Message message) =>
        message.Type() is MsgType.REJECT or MsgType.ORDER_CANCEL_REJECT or MsgType.BUSINESS_MESSAGE_REJECT
        || message.Field(Tags.ExecType) == Rejected
        || message.Field(Tags.QuoteStatus) == QuoteRejected;

    /// <summary>One word: OK, a reject code, or what became of the order.</summary>
    public static string Result(Message message)
    {
        if (IsRefusal(message))
            return message.Field(Tags.Text)?.Split(':')[0] ?? "REJECTED";
        return message.Field(Tags.ExecType) switch
        {
            New => "OK",
            Trade => "TRADE",
            Cancelled => "CANCELLED",
            Expired => "EXPIRED",
            _ => "NOTICE",
        };
    }

    public static string Describe(Message message)
    {
        if (IsRefusal(message))
            return message.Field(Tags.Text) ?? "rejected";
        string? orderId = message.Field(Tags.OrderID);
        return message.Field(Tags.ExecType) switch
        {
            New => $"accepted as order {orderId}",
            Trade => DescribeFill(message),
            Cancelled => $"order {orderId} cancelled. {message.Field(Tags.Text)}".TrimEnd(' ', '.'),
            Replaced => $"order {orderId} replaced",
            Expired => $"order {orderId} expired",
            TradeCancelled => $"trade {message.Field(Tags.SecondaryExecID)} cancelled",
            _ => DescribeByType(message),
        };
    }

    private static string DescribeFill(Message fill)
    {
        string verb = fill.Field(Tags.Side) == "1" ? "bought" : "sold";
        string trade = $"{verb} {fill.Field(Tags.LastQty)} at {Money(fill, Tags.LastPx)}";
        string? leavesQty = fill.Field(Tags.LeavesQty);
        if (leavesQty == "0")
            return $"{trade}, filled at an average of {Money(fill, Tags.AvgPx)}";
        return $"{trade}, {leavesQty} left";
    }

    private static string DescribeByType(Message message) =>
        message.Type() switch
        {
            MsgType.QUOTE_STATUS_REPORT => DescribeQuoteStatus(message),
            MsgType.QUOTE_REQUEST => "request for execution, with no side, price or size",
            MsgType.NEWS => $"news: {GistOf(message)}",
            _ => message.ConstructString().Replace('\u0001', '|'),
        };

    // The headline of risk news does not say which limit it is about.
    private static string? GistOf(Message news)
    {
        const int LinesOfText = 33;
        string text = news.GroupCount(LinesOfText) > 0 ? news.GetGroup(1, LinesOfText).GetString(Tags.Text) : "";
        return text.StartsWith("RISK_", StringComparison.Ordinal) ? text : news.Field(Tags.Headline);
    }

    private static string DescribeQuoteStatus(Message report) =>
        report.Field(Tags.QuoteStatus) switch
        {
            QuoteAccepted => "quote accepted",
            QuoteExpired => "quote expired",
            _ => "quote withdrawn",
        };

    private static string Money(Message message, int tag) =>
        message.GetDecimal(tag).ToString("0.00######", CultureInfo.InvariantCulture);
}
