using HiMtf.Engine.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Records;

/// <summary>One side of a trade.</summary>
internal readonly record struct TradeSide(Membership Member, long OrderId, string ClOrdId);

/// <summary>A trade, or its cancel.</summary>
/// <param name="Fill">The buyer's.</param>
internal sealed record TradeRow(Execution Fill, Listing Listing, TradeSide Buy, TradeSide Sell, string IdPrefix)
    : RecordRow
{
    public static readonly (string, Func<TradeRow, object?>)[] Columns =
    [
        ("trade_id", row => $"{row.IdPrefix}{row.Fill.TradeId}"),
        ("event", row => row.IsCancel ? "cancelled" : "trade"),
        ("time", row => RecordSheet.Utc(row.Fill.TimeUs)),
        ("isin", row => row.Listing.Isin),
        ("segment", row => Words.Of(row.Fill.Segment)),
        ("price", row => row.Fill.LastPrice.Value),
        ("quantity", row => row.Fill.LastQuantity),
        ("currency", row => row.Listing.Currency),
        ("aggressor", row => AggressorOf(row.Fill)),
        ("buyer", row => row.Buy.Member.Firm),
        ("buy_session", row => row.Buy.Member.CompId),
        ("buy_order_id", row => $"{row.IdPrefix}{row.Buy.OrderId}"),
        ("buy_cl_ord_id", row => row.Buy.ClOrdId),
        ("seller", row => row.Sell.Member.Firm),
        ("sell_session", row => row.Sell.Member.CompId),
        ("sell_order_id", row => $"{row.IdPrefix}{row.Sell.OrderId}"),
        ("sell_cl_ord_id", row => row.Sell.ClOrdId),
    ];

    public bool IsCancel => Fill.Type != ExecType.Trade;

    public override RecordTable Table => RecordTable.Trades;

    public override Subjects Subjects => new(Fill.TimeUs, Listing.Isin, Buy.Member.Firm, Sell.Member.Firm);

    private static string AggressorOf(in Execution buy)
    {
        if (buy.Has(ExecutionFlags.RemovedLiquidity))
            return "buy";
        return buy.Has(ExecutionFlags.AddedLiquidity) ? "sell" : "";
    }
}

/// <summary>Pairs a trade's two reports, which come one after the other.</summary>
internal sealed class TradeRows(ReadContext context) : IEventSource
{
    private (Execution Fill, TradeSide Side)? _first;

    public void Visit(in JournalRecord record)
    {
        if (record.Outcome != OutcomeKind.Execution || context.IsSilent)
            return;
        ref readonly var fill = ref record.Execution;
        if (fill.TradeId == 0 || !context.Filter.Allows(fill.TimeUs))
            return;

        var (member, listing) = context.NamesOf(fill);
        var second = (Fill: fill, Side: new TradeSide(member, fill.OrderId, RecordSheet.Text(record.Report.Id)));
        if (_first is not { } first)
        {
            _first = second;
            return;
        }

        _first = null;
        var (buy, sell) = first.Fill.Side == Side.Buy ? (first, second) : (second, first);
        context.Emit(new TradeRow(buy.Fill, listing!, buy.Side, sell.Side, context.Identity.IdPrefix));
    }
}
