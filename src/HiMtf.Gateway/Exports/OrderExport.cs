namespace HiMtf.Gateway;

/// <summary>
/// The order record of RTS 24 (Regulation (EU) 2017/580): a row for each event of each order and of each side of a quote.
/// It remembers only the orders that are live.
/// </summary>
internal sealed class OrderExport(JournalWalk walk, ExportFilter filter, RecordSheet sheet)
{
    private const string Header =
        "submitting_entity,direct_electronic_access,client_id,investment_decision,execution_within_firm,trading_capacity,liquidity_provision,date_time,validity_period,order_restriction,"
        + "validity_date_time,priority_time_stamp,sequence_number,segment_mic,order_book_code,isin,date_of_receipt,order_id,event,order_type,order_type_classification,limit_price,transaction_price,"
        + "price_currency,price_notation,buy_sell,order_status,quantity_notation,initial_quantity,remaining_quantity,displayed_quantity,traded_quantity,passive_or_aggressive,"
        + "self_execution_prevention,transaction_id,trading_phase,session,cl_ord_id,account,reason";

    private readonly Dictionary<long, (long ReceivedUs, long PriorityUs)> _times = [];
    private readonly Dictionary<(int Instrument, Side Side), (Execution Side, string Id, MifidDetails Details)> _quotes = [];
    private long _sequence;

    public static void Write(JournalWalk walk, ExportFilter filter, TextWriter output)
    {
        using var sheet = new RecordSheet(output, Header);
        walk.Visit(new OrderExport(walk, filter, sheet).Visit);
    }

    private static string EventOf(in Execution execution) => execution.Type switch
    {
        ExecType.New => "NEWO",
        ExecType.Replaced => "REME",
        ExecType.Rejected => "REMO",
        ExecType.Expired => "EXPI",
        ExecType.Trade => execution.Status == OrderStatus.Filled ? "FILL" : "PARF",
        ExecType.TradeCancelled => "REMH",
        _ => execution.Has(ExecutionFlags.Requested) ? "CAME" : execution.Validity.IsImmediate() && !execution.Has(ExecutionFlags.ByVenue) ? "EXPI" : "CAMO",
    };

    private static string ValidityOf(in Execution execution) => execution.Validity switch
    {
        Validity.Day => "DAVY",
        Validity.GoodTillCancel => "GTCV",
        Validity.ImmediateOrCancel => "IOCV",
        Validity.FillOrKill => "FOKV",
        Validity.Dated => Expiry.IsInstant(execution.Expiry) ? "GTTV" : "GTDV",
        _ => "",
    };

    private void Visit(in JournalRecord record)
    {
        if (record.Outcome == OutcomeKind.Quote && record.As<QuoteOutcome>().Status is QuoteStatus.Accepted or QuoteStatus.Cancelled or QuoteStatus.Removed or QuoteStatus.Expired)
        {
            VisitSide(new QuoteRecord(record.Body), Side.Buy, record.As<QuoteOutcome>().Bid);
            VisitSide(new QuoteRecord(record.Body), Side.Sell, record.As<QuoteOutcome>().Offer);
        }
        else if (record.Outcome == OutcomeKind.Execution && new ExecutionRecord(record.Body) is { Execution: { Type: not ExecType.Status } execution } report)
        {
            var key = (execution.Instrument, execution.Side);
            if (execution.Has(ExecutionFlags.Quote) && _quotes.TryGetValue(key, out var live) && live.Side.OrderId == execution.OrderId)
                _quotes[key] = live with { Side = execution };
            WriteRow(execution, RecordSheet.Text(report.Isin), RecordSheet.Text(report.Id), MifidDetails.Of(report.Attribution), RecordSheet.Text(report.Text));
        }
    }

    private void VisitSide(in QuoteRecord record, Side side, QuoteSide terms)
    {
        var (quote, isin) = (record.Quote, RecordSheet.Text(record.Isin));
        bool wasLive = _quotes.Remove((quote.Instrument, side), out var old) && old.Side.Status.IsLive(), isSame = wasLive && old.Side.OrderId == terms.OrderId;
        if (wasLive && !isSame)
        {
            var ended = old.Side with { TimeUs = quote.TimeUs, Type = quote.Status == QuoteStatus.Expired ? ExecType.Expired : ExecType.Cancelled, Status = OrderStatus.Cancelled, TradeId = 0 };
            WriteRow(ended with { Flags = ExecutionFlags.Quote | (quote.Status == QuoteStatus.Removed ? 0 : ExecutionFlags.Requested) }, isin, old.Id, old.Details, RecordSheet.Text(record.Text));
        }

        if (terms.Quantity == 0)
            return;
        var entered = new Execution { TimeUs = quote.TimeUs, OrderId = terms.OrderId, Price = terms.Price, Quantity = terms.Quantity, Instrument = quote.Instrument, Session = quote.Session, Side = side };
        (entered.Type, entered.Status, entered.Segment, entered.Flags) = (isSame ? ExecType.Replaced : ExecType.New, OrderStatus.New, Segment.HiCert, ExecutionFlags.Quote);
        (entered.OrderType, entered.Validity) = (OrderType.Limit, Validity.Day);
        var now = _quotes[(quote.Instrument, side)] = (entered, RecordSheet.Text(record.Id), MifidDetails.Of(record.Attribution) with { ProvidesLiquidity = true });
        WriteRow(entered, isin, now.Item2, now.Item3, "");
    }

    private (long ReceivedUs, long PriorityUs) Track(in Execution execution)
    {
        var times = execution.Type is ExecType.New or ExecType.Rejected ? (execution.TimeUs, execution.TimeUs) : _times.GetValueOrDefault(execution.OrderId);
        if (execution.Type == ExecType.Replaced && !execution.Has(ExecutionFlags.KeepsPriority))
            times.Item2 = execution.TimeUs;
        if (execution.Status.IsLive())
            _times[execution.OrderId] = times;
        else
            _times.Remove(execution.OrderId);
        return times;
    }

    private void WriteRow(in Execution e, string isin, string id, MifidDetails details, string reason)
    {
        var (receivedUs, priorityUs) = Track(e);
        var (member, listing) = walk.NamesOf(e);
        string prefix = walk.Identity.IdPrefix;
        _sequence++;
        if (!filter.Allows(e.TimeUs) || !filter.AllowsFirm(member.Firm) || !filter.AllowsIsin(isin))
            return;

        bool isTrade = e.TradeId != 0, isAuction = listing?.Segment == Segment.OrderDriven, isQuote = e.Has(ExecutionFlags.Quote);
        string until = e.Expiry == 0 ? "" : RecordSheet.Utc(Expiry.IsInstant(e.Expiry) ? e.Expiry : RomeTime.ToUs(Expiry.ToDate(e.Expiry).AddDays(1)) - 1);
        sheet.Row(
            member.Firm, details.IsDirectAccess, details.Client, details.DecisionMaker, details.Executor, details.Capacity, details.ProvidesLiquidity || isQuote,
            RecordSheet.Utc(e.TimeUs), ValidityOf(e), isAuction ? "VFAR" : "", until, priorityUs == 0 || e.OrderId == 0 ? "" : RecordSheet.Utc(priorityUs), _sequence,
            listing is null ? "" : RecordSheet.Text(FixFields.MicOf(listing.Segment)), listing?.Symbol ?? isin, isin, receivedUs == 0 ? "" : $"{RomeTime.DateOf(receivedUs):O}",
            e.OrderId == 0 ? "" : $"{prefix}{e.OrderId}", EventOf(e), isQuote ? "quote" : Enum.IsDefined(e.OrderType) ? Words.Of(e.OrderType) : "", "LMTO",
            e.Price.ValueOrNull, isTrade ? e.LastPrice.Value : null, listing?.Currency, "MONE", e.Side switch { Side.Buy => "BUYI", Side.Sell => "SELL", _ => "" },
            !e.Status.IsLive() ? "INAC" : isQuote ? "FIRM" : "ACTI", "UNIT", e.Quantity, e.Leaves, e.Leaves, isTrade ? e.LastQuantity : null,
            e.Has(ExecutionFlags.AddedLiquidity) && isTrade ? "PASV" : e.Has(ExecutionFlags.RemovedLiquidity) && isTrade ? "AGRE" : "",
            member.SelfTrade != SelfTrade.Allow, isTrade ? $"{prefix}{e.TradeId}" : "", listing is null ? "" : isAuction ? "auction" : "continuous",
            member.CompId, id, details.Account, reason);
    }
}
