using HiMtf.Engine.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Records;

/// <summary>One row for each trade, and another if it is cancelled.</summary>
internal sealed class TradeExport(JournalWalk walk, ExportFilter filter, RecordSheet sheet)
{
    private const string Header =
        "trade_id,event,time,isin,segment,price,quantity,currency,aggressor,"
        + "buyer,buy_session,buy_order_id,buy_cl_ord_id,seller,sell_session,sell_order_id,sell_cl_ord_id";

    // A trade's two reports come one after the other. This is the first, until the second has come.
    private Fill? _first;

    public static void Write(JournalWalk walk, ExportFilter filter, TextWriter output)
    {
        var sheet = walk.OpenSheet(output, Header);
        walk.Visit(new TradeExport(walk, filter, sheet).Visit);
    }

    private static string AggressorOf(in Execution buy)
    {
        if (buy.Has(ExecutionFlags.RemovedLiquidity))
            return "buy";
        return buy.Has(ExecutionFlags.AddedLiquidity) ? "sell" : "";
    }

    private void Visit(in JournalRecord record)
    {
        if (record.Outcome != OutcomeKind.Execution)
            return;
        var execution = record.Execution;
        if (execution.TradeId == 0 || !filter.Allows(execution.TimeUs))
            return;

        var fill = new Fill(execution, RecordSheet.Text(record.Report.Id));
        if (_first is not { } first)
        {
            _first = fill;
            return;
        }

        if (first.Execution.Side == Side.Buy)
            WriteRow(buy: first, sell: fill);
        else
            WriteRow(buy: fill, sell: first);
        _first = null;
    }

    private void WriteRow(Fill buy, Fill sell)
    {
        var trade = buy.Execution;
        string prefix = walk.Identity.IdPrefix;
        var listing = walk.NamesOf(trade).Listing!;
        var buyer = walk.NamesOf(trade).Member;
        var seller = walk.NamesOf(sell.Execution).Member;
        bool hasWantedFirm = filter.AllowsFirm(buyer.Firm) || filter.AllowsFirm(seller.Firm);
        if (!filter.AllowsIsin(listing.Isin) || !hasWantedFirm)
            return;
        sheet.Row(
            $"{prefix}{trade.TradeId}",
            trade.Type == ExecType.Trade ? "trade" : "cancelled",
            RecordSheet.Utc(trade.TimeUs),
            listing.Isin,
            Words.Of(trade.Segment),
            trade.LastPrice.Value,
            trade.LastQuantity,
            listing.Currency,
            AggressorOf(trade),
            buyer.Firm,
            buyer.CompId,
            $"{prefix}{trade.OrderId}",
            buy.ClOrdId,
            seller.Firm,
            seller.CompId,
            $"{prefix}{sell.Execution.OrderId}",
            sell.ClOrdId
        );
    }

    private readonly record struct Fill(Execution Execution, string ClOrdId);
}
