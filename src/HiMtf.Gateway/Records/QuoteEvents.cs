using HiMtf.Fix;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Records;

/// <summary>The journal has one record for a whole quote. This tells it as the events of two orders.</summary>
internal sealed class QuoteEvents(ReadContext context, Action<OrderEvent> write)
{
    private readonly Dictionary<(int Instrument, Side Side), OrderEvent> _live = [];

    public IEnumerable<OrderEvent> LiveSides => _live.Values;

    // A refused quote and a refused cancel can leave the same record. Only the request differs.
    private bool IsAnsweringCancel => MessageText.FieldOf(context.LastRequest, Tag.MsgType) == "Z";

    /// <summary>Takes a side that was live before the journal's first record.</summary>
    public void Restore(OrderEvent side) => _live[KeyOf(side.Execution)] = side;

    /// <summary>Follows a fill, or any other event that a side has as an order.</summary>
    public void Follow(in Execution execution)
    {
        var key = KeyOf(execution);
        if (!_live.TryGetValue(key, out var side) || side.Execution.OrderId != execution.OrderId)
            return;
        if (execution.Status.IsLive())
            _live[key] = side with { Execution = execution };
        else
            _live.Remove(key);
    }

    public void Visit(in QuoteRecord record)
    {
        switch (record.Quote.Status)
        {
            case QuoteStatus.Accepted or QuoteStatus.Cancelled or QuoteStatus.Removed or QuoteStatus.Expired:
                ReplaceSide(record, Side.Buy, record.Quote.Bid);
                ReplaceSide(record, Side.Sell, record.Quote.Offer);
                break;
            case QuoteStatus.Rejected when !IsAnsweringCancel:
                Refuse(record);
                break;
        }
    }

    private static (int Instrument, Side Side) KeyOf(in Execution execution) => (execution.Instrument, execution.Side);

    private static OrderEvent Describe(in QuoteRecord record, Side side, QuoteSide terms, ExecType type)
    {
        var execution = new Execution
        {
            TimeUs = record.Quote.TimeUs,
            Type = type,
            Status = type == ExecType.Rejected ? OrderStatus.Rejected : OrderStatus.New,
            Flags = ExecutionFlags.Quote,
            OrderId = terms.OrderId,
            Instrument = record.Quote.Instrument,
            Session = record.Quote.Session,
            Segment = Segment.HiCert,
            Side = side,
            OrderType = OrderType.Limit,
            Price = terms.Price,
            Quantity = terms.Quantity,
            Validity = record.ValidUntilUs == 0 ? Validity.Day : Validity.Dated,
            Expiry = record.ValidUntilUs,
        };

        // The record of a refused quote does not say how long it was to last.
        if (type == ExecType.Rejected)
            execution.Validity = Validity.None;
        string isin = RecordSheet.Text(record.Isin);
        var details = MifidDetails.Of(record.Attribution);
        return new OrderEvent(execution, isin, RecordSheet.Text(record.Id), details, RecordSheet.Text(record.Text));
    }

    private void Refuse(in QuoteRecord record)
    {
        var quote = record.Quote;
        if (quote.Bid != default)
            write(Describe(record, Side.Buy, quote.Bid, ExecType.Rejected));
        if (quote.Offer != default)
            write(Describe(record, Side.Sell, quote.Offer, ExecType.Rejected));

        // Format 1 kept no sides of a refused quote.
        if (quote.Bid == default && quote.Offer == default)
            write(Describe(record, Side.None, default, ExecType.Rejected));
    }

    private void ReplaceSide(in QuoteRecord record, Side side, QuoteSide terms)
    {
        _live.Remove((record.Quote.Instrument, side), out var old);
        bool isAmended = old?.Execution.OrderId == terms.OrderId;
        if (old is not null && !isAmended)
            End(old, record);
        if (terms.Quantity == 0)
            return;

        var entered = Describe(record, side, terms, isAmended ? ExecType.Replaced : ExecType.New);
        _live[KeyOf(entered.Execution)] = entered;
        write(entered);
    }

    private void End(OrderEvent side, in QuoteRecord record)
    {
        var status = record.Quote.Status;
        var cause = status == QuoteStatus.Removed ? ExecutionFlags.ByVenue : ExecutionFlags.Requested;
        var ended = side.Execution with
        {
            TimeUs = record.Quote.TimeUs,
            Type = status == QuoteStatus.Expired ? ExecType.Expired : ExecType.Cancelled,
            Status = OrderStatus.Cancelled,
            Flags = ExecutionFlags.Quote | cause,
            TradeId = 0,
        };
        write(side with { Execution = ended, Reason = RecordSheet.Text(record.Text) });
    }
}
