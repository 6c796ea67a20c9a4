namespace HiMtf.Gateway.Admin;

internal sealed record OrderView(
    string Id,
    string ClOrdId,
    string Session,
    string Firm,
    string Isin,
    string Side,
    decimal? Price,
    long Quantity,
    long Filled,
    string Status,
    bool IsQuote
);

internal sealed record OrderMessage(DateTime Time, string Direction, string Session, string Event, string Fix);

/// <param name="Messages">In the order in which they happened.</param>
/// <param name="IsComplete">False if the search stopped at its limit of time or of messages.</param>
internal sealed record OrderLife(IReadOnlyList<OrderMessage> Messages, bool IsComplete);
