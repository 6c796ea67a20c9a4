using HiMtf.Market.Instruments;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>Applies the outcomes that concern orders. It takes each at its word and decides nothing.</summary>
internal readonly struct OrderChanges(MarketState state)
{
    public void Apply(in ExecutionRecord record)
    {
        ref readonly var execution = ref record.Execution;
        state.Counters.LastExecId = Math.Max(state.Counters.LastExecId, execution.ExecId);
        if (execution.Segment == Segment.HiCert)
            new ActivityChanges(state).Count(execution);
        switch (execution.Type)
        {
            case ExecType.New:
                Add(record);
                break;
            case ExecType.Rejected when execution.Has(ExecutionFlags.UsesId):
                state.Ids.Add(execution.Session, record.Id);
                break;
            case ExecType.Status when execution.Has(ExecutionFlags.MassStatus):
                new SelectionChanges(state).OnStatusTold(state.Registry.Sessions[execution.Session]);
                break;
            case ExecType.Trade:
                Fill(FindLive(execution.OrderId), execution);
                break;
            case ExecType.TradeCancelled:
                CancelFill(execution);
                break;
            case ExecType.Replaced:
                Replace(FindLive(execution.OrderId), record);
                break;
            case ExecType.Cancelled or ExecType.Expired:
                int handle = FindLive(execution.OrderId);
                End(handle, execution.Status);
                state.Orders[handle].Flags |= OrderFlags.Reported;
                if (execution.Has(ExecutionFlags.UsesId))
                    Rename(handle, record.Id);
                break;
        }
    }

    public void Apply(in RefusalRecord record)
    {
        if (!record.Refusal.UsesId)
            return;
        int handle = record.StandsForOrder ? state.Orders.Find(record.Refusal.OrderId) : OrderStore.None;
        state.Ids.AddRefused(record.Refusal.Session, record.Id, handle);
    }

    public void Apply(in Placed placed)
    {
        int handle = FindLive(placed.OrderId);
        TakeOutOfPlace(handle);
        ref var order = ref state.Orders[handle];
        order.Price = placed.Price;

        // Only format 1 has this outcome for the book. It ranked an order by when it came to rest.
        if (placed.Place == Place.Book)
            order.Arrival = ++state.LastArrival;
        else
            order.Flags |= OrderFlags.HadRfe;
        PutInPlace(handle, placed.Place);
    }

    public void Apply(in Rested rested)
    {
        int handle = FindLive(rested.OrderId);
        TakeOutOfPlace(handle);
        state.Orders[handle].Price = rested.Price;
        PutInPlace(handle, Place.Book);
    }

    private int FindLive(long orderId)
    {
        int handle = state.Orders.Find(orderId);
        return state.Orders[handle].IsLive ? handle : throw new InvalidDataException($"Order {orderId} is not live.");
    }

    private void Add(in ExecutionRecord record)
    {
        ref readonly var execution = ref record.Execution;
        state.Counters.LastOrderId = execution.OrderId;
        ref var order = ref state.Orders.Add(execution.OrderId, out int handle);
        order.Instrument = execution.Instrument;
        order.Session = execution.Session;
        order.Side = execution.Side;
        order.Firm = state.Registry.Sessions[execution.Session].Firm.Index;
        order.Segment = execution.Segment;
        order.Arrival = ++state.LastArrival;
        AddToSession(handle);
        SetTerms(handle, record);
        PutInPlace(handle, execution.Place);
    }

    private void Replace(int handle, in ExecutionRecord record)
    {
        ref readonly var execution = ref record.Execution;
        ref var order = ref state.Orders[handle];
        if (!execution.Status.IsLive())
        {
            End(handle, execution.Status);
            SetTerms(handle, record);
            return;
        }

        if (execution.Has(ExecutionFlags.KeepsPriority))
        {
            Reduce(order, order.Quantity - execution.Quantity);
            SetTerms(handle, record);
            return;
        }

        TakeOutOfPlace(handle);
        SetTerms(handle, record);
        order.Arrival = ++state.LastArrival;
        order.Flags &= ~OrderFlags.HadRfe;
        PutInPlace(handle, execution.Place);
    }

    private void SetTerms(int handle, in ExecutionRecord record)
    {
        ref readonly var execution = ref record.Execution;
        ref var order = ref state.Orders[handle];
        order.Price = execution.Price;
        order.Quantity = execution.Quantity;
        order.Expiry = execution.Expiry;
        order.Type = execution.OrderType;
        order.Validity = execution.Validity;
        order.Status = execution.Status;
        order.Attribution = state.Ids.AddAttribution(order.Session, record.Attribution);
        Rename(handle, record.Id);
        state.SetExpiry(handle);
    }

    private void Fill(int handle, in Execution execution)
    {
        ref var order = ref state.Orders[handle];
        if (execution.Status.IsLive())
            Reduce(order, execution.LastQuantity);
        else
            End(handle, execution.Status);
        order.Filled = execution.Filled;
        order.Status = execution.Status;
        order.Flags |= OrderFlags.Reported;
        order.Turnover += execution.LastPrice * execution.LastQuantity;

        if (execution.TradeId == state.Counters.LastTradeId)
            state.Trades.Latest.SecondOrder = handle;
        else
            AddTrade(state.InstrumentOf(order), handle, execution);
    }

    private void CancelFill(in Execution execution)
    {
        if (state.TradeIndexOf(execution.TradeId) is not { } index)
            throw new InvalidDataException($"Trade {execution.TradeId} is not one of today's.");

        // The first of the two reports marks the trade, by which the second is known.
        var trade = state.Trades[index];
        ref var order = ref state.Orders[trade.IsCancelled ? trade.SecondOrder : trade.FirstOrder];
        if (!trade.IsCancelled)
            state.InstrumentOf(order).CancelledTrades.Add(execution.TradeId);
        order.Quantity = execution.Quantity;
        order.Filled = execution.Filled;
        order.Status = execution.Status;
        state.Trades[index] = trade with { IsCancelled = true };
        order.Turnover -= execution.LastPrice * execution.LastQuantity;
    }

    private void AddTrade(Instrument instrument, int firstOrder, in Execution execution)
    {
        state.Counters.LastTradeId = execution.TradeId;
        ref var trade = ref state.Trades.Add();
        trade.Id = execution.TradeId;
        trade.Price = execution.LastPrice;
        trade.Quantity = execution.LastQuantity;
        trade.TimeUs = execution.TimeUs;
        trade.FirstExecId = execution.ExecId;
        trade.FirstOrder = firstOrder;
        trade.Previous = instrument.LastTrade;
        instrument.LastTrade = state.Trades.Count;
        if (instrument.Segment == Segment.OrderDriven)
            instrument.Terms.Year.Count(execution.LastPrice, execution.LastQuantity, state.Day.Date);
        else
            instrument.Status.LastPrice = execution.LastPrice;
    }

    public void AddToSession(int handle)
    {
        state.Registry.Sessions[state.Orders[handle].Session].Orders.Append(state.Orders, handle);
        AddToGroup(handle);
    }

    public void AddToGroup(int handle)
    {
        ref readonly var order = ref state.Orders[handle];
        var session = state.Registry.Sessions[order.Session];
        if (order.Has(OrderFlags.Quote))
        {
            session.Quotes.Append(state.Orders, handle);
            return;
        }

        state.InstrumentOf(order).OrdersBySession.Add(state.Orders, handle);
        session.BuyCount += order.Side == Side.Buy ? 1 : 0;
    }

    public void End(int handle, OrderStatus status)
    {
        ref var order = ref state.Orders[handle];
        order.Price = order.ReportedPrice;
        TakeOutOfPlace(handle);
        var session = state.Registry.Sessions[order.Session];
        session.Orders.Remove(state.Orders, handle);
        order.Status = status;
        state.Orders.NoteFinished(handle);
        if (order.Has(OrderFlags.Quote))
        {
            session.Quotes.Remove(state.Orders, handle);
            return;
        }

        state.InstrumentOf(order).OrdersBySession.Remove(state.Orders, handle);
        session.BuyCount -= order.Side == Side.Buy ? 1 : 0;
        if (order.AwaitsCancel)
            new SelectionChanges(state).OnCancelled(session);
    }

    private void Rename(int handle, ReadOnlySpan<byte> id)
    {
        ref var order = ref state.Orders[handle];
        order.Name = state.Ids.Add(order.Session, id, handle, order.Name);
    }

    private void Reduce(in Order order, long quantity)
    {
        if (order.Place == Place.Book)
            state.InstrumentOf(order).Book(order.Side).Reduce(order.Price, quantity);
    }

    public void PutInPlace(int handle, Place place)
    {
        ref var order = ref state.Orders[handle];
        order.Place = place;
        if (place == Place.Book)
            state.InstrumentOf(order).Book(order.Side).Add(state.Orders, handle);
        else if (place == Place.Queue)
            state.InstrumentOf(order).Queue.Append(state.Orders, handle);
        else if (place == Place.QueueHead)
            state.InstrumentOf(order).Queue.Prepend(state.Orders, handle);
    }

    private void TakeOutOfPlace(int handle)
    {
        ref var order = ref state.Orders[handle];
        if (order.Place == Place.Book)
            state.InstrumentOf(order).Book(order.Side).Remove(state.Orders, handle);
        else if (order.Place != Place.Nowhere)
            state.InstrumentOf(order).Queue.Remove(state.Orders, handle);
        order.Place = Place.Nowhere;
    }
}
