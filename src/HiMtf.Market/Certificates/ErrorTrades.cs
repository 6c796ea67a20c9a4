using HiMtf.Market.Commands;
using HiMtf.Market.Instruments;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Prices;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Surveillance;

namespace HiMtf.Market.Certificates;

/// <summary>
/// Cancels a trade of today whose price is too far from a fair one. Neither order gets its quantity back.
/// </summary>
internal sealed class ErrorTrades(MarketState state, Recorder recorder, TradeReports trades, Notices notices)
{
    public Plan Cancel(long tradeId, decimal fairPrice)
    {
        if (state.TradeIndexOf(tradeId) is not { } index)
            return CommandResult.NotFound($"trade {tradeId} today");
        var trade = state.Trades[index];
        var instrument = state.InstrumentOf(state.Orders[trade.FirstOrder]);
        if (FindFault(trade, instrument, fairPrice) is { } fault)
            return CommandResult.Refused(fault);

        var standing = state.TradesOf(instrument).Where(entry => !entry.Trade.IsCancelled && entry.Id != tradeId);
        var lastPrice = standing.FirstOrDefault().Trade.Price;

        // After the close the trade may have become the reference price, unless an operator has set another since.
        var withoutTrades = instrument.Status.ReferenceWithoutTrades;
        var reference = instrument.Terms.Reference;
        bool movesReference = withoutTrades.Exists && reference == state.LastPriceOf(instrument);
        var newReference = lastPrice.Exists ? lastPrice : withoutTrades;
        string isin = instrument.Listing.Isin;
        return Plan.To(
            CarryOut,
            new ValueChange(
                $"trade {tradeId} of {FirmOf(trade.FirstOrder)} and {FirmOf(trade.SecondOrder)} in {isin}",
                "cancelled",
                false,
                true
            ),
            new ValueChange(isin, "referencePrice", reference.Value, (movesReference ? newReference : reference).Value)
        );

        void CarryOut()
        {
            trades.CancelTrade(tradeId, trade);
            notices.Alert(NoticeKind.TradeCancelled, instrument, trade.Price);
            if (!withoutTrades.Exists)
                recorder.Record(instrument.Status with { LastPrice = lastPrice });
            else if (movesReference)
                recorder.Record(instrument.Terms with { Reference = newReference });
            notices.TellOfBreachesIfClosed(instrument);
        }
    }

    private string FirmOf(int handle) => state.Registry.Firms[state.Orders.Read(handle).Firm].Name;

    private string? FindFault(Trade trade, Instrument instrument, decimal fairPrice)
    {
        if (state.Orders[trade.FirstOrder].Segment != Segment.HiCert)
            return "Only a Hi-Cert trade can be cancelled as an error.";
        if (instrument.Segment != Segment.HiCert)
            return $"{instrument.Listing.Isin} has left Hi-Cert since this trade, so no threshold applies. "
                + "List it there again first.";
        if (trade.IsCancelled)
            return "The trade has been cancelled already.";
        if (!Listing.IsValidReference(fairPrice))
            return Listing.ReferenceRule;

        var fair = Price.From(fairPrice);
        var row = state.Day.Rulebook.Tables.ErrorTrades.On(state.Day.Date).RowFor(fairPrice);
        var threshold = (trade.Price > fair ? row.UpPercent : row.DownPercent).For(instrument.Listing.Class);
        if (threshold.IsExceeded(trade.Price.DistanceTo(fair), fair))
            return null;
        return FormattableString.Invariant(
            $"The trade at {trade.Price} is within {threshold.Value}% of {fair}, so it stands."
        );
    }
}
