namespace HiMtf.Tests.Model;

/// <summary>The fields of a message to a member that the model and the venue must agree on.</summary>
internal sealed record Report(string Type)
{
    public DateTime Time { get; set; }

    public string Isin { get; set; }

    /// <summary>ClOrdID(11) or QuoteID(117).</summary>
    public string Id { get; set; }

    public string OrigId { get; set; }

    public string ExecType { get; set; }

    /// <summary>OrdStatus(39), QuoteStatus(297) or MassCancelResponse(531).</summary>
    public string Status { get; set; }

    public char Side { get; set; }

    /// <summary>OrderQty(38) or TotalAffectedOrders(533).</summary>
    public long Quantity { get; set; }

    public decimal? Price { get; set; }

    public long LastQuantity { get; set; }

    public decimal? LastPrice { get; set; }

    public long Filled { get; set; }

    /// <summary>LeavesQty(151), or how many orders a mass cancel says it has left.</summary>
    public long Leaves { get; set; }

    public string Liquidity { get; set; }

    public string Code { get; set; }

    public Level Bid { get; set; }

    public Level Offer { get; set; }

    /// <summary>The model and the venue each have their own numbers. Zero is none.</summary>
    public long OrderId { get; set; }

    public long TradeId { get; set; }

    public override string ToString()
    {
        (string Name, object Value)[] fields =
        [
            ("35", Type),
            ("48", Isin),
            ("11", Id),
            ("41", OrigId),
            ("150", ExecType),
            ("39", Status),
            ("54", Side),
            ("38", Quantity),
            ("44", Price),
            ("32", LastQuantity),
            ("31", LastPrice),
            ("14", Filled),
            ("151", Leaves),
            ("851", Liquidity),
            ("58", Code),
            ("bid", Bid),
            ("offer", Offer),
            ("37", OrderId),
            ("527", TradeId),
        ];
        var shown = fields.Where(field => field.Value is not (null or 0L or '\0'));
        return $"{Time:MM-dd HH:mm:ss.fff} {string.Join('|', shown.Select(field => $"{field.Name}={field.Value}"))}";
    }
}
