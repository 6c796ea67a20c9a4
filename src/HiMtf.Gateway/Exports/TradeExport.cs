using HiMtf.Market.Outcomes;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Exports;

/// <summary>One row for each trade, and another if it is cancelled.</summary>
internal static class TradeExport
{
    public static void Write(JournalWalk walk, ExportFilter filter, TextWriter output)
    {
        using var sheet = new RecordSheet(
            output,
            "trade_id,event,time,isin,segment,price,quantity,currency,aggressor,buyer,buy_session,buy_order_id,buy_cl_ord_id,seller,sell_session,sell_order_id,sell_cl_ord_id"
        );
        (Execution Execution, string Id)? first = null;
        walk.Visit(
            (in record) =>
            {
                if (
                    record.Outcome != OutcomeKind.Execution
                    || record.As<Execution>().TradeId == 0
                    || !filter.Allows(record.As<Execution>().TimeUs)
                )
                    return;

                // A trade's two reports come one after the other.
                var second = (
                    Execution: record.As<Execution>(),
                    Id: RecordSheet.Text(new ExecutionRecord(record.Body).Id)
                );
                if (first is { } pair)
                    WriteRow(
                        pair.Execution.Side == Side.Buy ? pair : second,
                        pair.Execution.Side == Side.Buy ? second : pair
                    );
                first = first is null ? second : null;
            }
        );

        void WriteRow((Execution Execution, string Id) buy, (Execution Execution, string Id) sell)
        {
            var trade = buy.Execution;
            string prefix = walk.Identity.IdPrefix;
            var listing = walk.NamesOf(trade).Listing!;
            var buyer = walk.NamesOf(trade).Member;
            var seller = walk.NamesOf(sell.Execution).Member;
            if (!filter.AllowsIsin(listing.Isin) || !(filter.AllowsFirm(buyer.Firm) || filter.AllowsFirm(seller.Firm)))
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
                trade.Has(ExecutionFlags.RemovedLiquidity) ? "buy"
                    : trade.Has(ExecutionFlags.AddedLiquidity) ? "sell"
                    : "",
                buyer.Firm,
                buyer.CompId,
                $"{prefix}{trade.OrderId}",
                buy.Id,
                seller.Firm,
                seller.CompId,
                $"{prefix}{sell.Execution.OrderId}",
                sell.Id
            );
        }
    }
}
