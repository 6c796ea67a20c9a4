using HiMtf.Fix;
using HiMtf.Harness;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using QuickFix;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>Says what became of the order that had an id before, and what to do about the one in the file.</summary>
internal static class EarlierOrder
{
    /// <param name="status">The venue's answer to a request for the status of that id, if it gave one.</param>
    public static string Describe(OrderLine order, Message? status)
    {
        if (status?.Field(Tag.OrdStatus) is not [var code])
            return $"{order.Id} was used before, and the venue did not say for what; ask its operator";

        var state = (OrderStatus)code;
        if (state == OrderStatus.Rejected)
            return DescribeNoOrder(order, status.Field(Tag.Text) ?? "");

        string earlier = $"order {status.Field(Tag.OrderID)}";
        if (!AsksTheSame(order, status))
        {
            return $"{order.Id} is the id of {earlier}, which differs ({TermsOf(status)}) and is {StateOf(state, status)}. "
                + $"This one was not taken; if you want it too, {HowToSendAgain(order)}";
        }

        string next = state switch
        {
            _ when state.IsLive() => "there is no need to send it again",
            OrderStatus.Filled => "do not send it again",
            _ => $"if you still want the rest, {HowToSendAgain(order)}",
        };
        return $"{order.Id} was sent before as {earlier}, and is {StateOf(state, status)}; {next}";
    }

    // An id column in the same file would give every other order a new id too.
    private static string HowToSendAgain(OrderLine order) =>
        order.HasMadeId
            ? "send it again in a file of its own, with an id column"
            : "give it a new id and send it again";

    // An id that was used and names no order was used by a request that the venue refused.
    private static string DescribeNoOrder(OrderLine order, string text) =>
        text.StartsWith(RejectCode.UnknownOrder.Name(), StringComparison.Ordinal)
            ? $"{order.Id} was sent earlier today and refused, so it is not in the book; {HowToSendAgain(order)}"
            : $"{order.Id} was used before, and its state is not known ({text})";

    private static bool AsksTheSame(OrderLine order, Message status) =>
        status.Field(Tag.SecurityID) == order.Instrument
        && status.Field(Tag.Side) == $"{(char)order.Side}"
        && NumberOf(status, Tag.OrderQty) == order.Quantity
        && NumberOf(status, Tag.Price) == order.Price
        && status.Field(Tag.TimeInForce) == $"{(char)order.Validity}"
        && (status.Field(Tag.Account) ?? "") == order.Account
        && EndsTheSame(order, status);

    // The report of a share's order has its date, and that of a certificate's its time.
    private static bool EndsTheSame(OrderLine order, Message status)
    {
        var sent = order.ToMessage();
        int[] tags = order.Expiry is null ? [] : [Tag.ExpireDate, Tag.ExpireTime];
        return tags.Where(status.IsSetField).All(tag => status.Field(tag) == sent.Field(tag));
    }

    private static decimal? NumberOf(Message status, int tag) => status.IsSetField(tag) ? status.GetDecimal(tag) : null;

    private static string TermsOf(Message status)
    {
        string side = Words.Of((Side)status.GetChar(Tag.Side));
        return $"{side} {status.Field(Tag.OrderQty)} {status.Field(Tag.SecurityID)} at {status.Field(Tag.Price)}";
    }

    private static string StateOf(OrderStatus state, Message status)
    {
        string filled = $"{status.Field(Tag.CumQty)} of {status.Field(Tag.OrderQty)} filled";
        return state.IsLive() ? $"live, with {filled}" : $"done: {Words.Of(state)}, with {filled}";
    }
}
