using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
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
                Fill(ref FindLive(execution.OrderId), execution);
                break;
            case ExecType.TradeCancelled:
                CancelFill(execution);
                break;
            case ExecType.Replaced:
                ref var replaced = ref FindLive(execution.OrderId);
                var before = state.RiskLedger.CommitmentOf(replaced);
                state.RiskLedger.TakeOut(replaced);
                Replace(ref replaced, record);
                state.RiskLedger.PutInAmended(replaced, before);
                break;
            case ExecType.Cancelled or ExecType.Expired:
                ref var order = ref FindLive(execution.OrderId);
                if (order.Place != Place.None && !execution.Has(ExecutionFlags.Requested))
                    state.OrdersTakenOff++;
                state.RiskLedger.TakeOut(order);
                End(ref order, execution.Status);
                order.Flags |= OrderFlags.Reported;
                if (execution.Has(ExecutionFlags.UsesId))
                    Rename(ref order, record.Id);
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
        ref var order = ref FindLive(placed.OrderId);
        state.RiskLedger.TakeOut(order);
        TakeOutOfPlace(ref order);
        order.Price = placed.Price;

        // Only format 1 has this outcome for the book. It ranked an order by when it came to rest.
        if (placed.Place == Place.Book)
            order.Arrival = ++state.LastArrival;
        else
            order.Flags |= OrderFlags.HadRfe;
        PutInPlace(ref order, placed.Place);
        state.RiskLedger.PutIn(order);
    }

    public void Apply(in Rested rested)
    {
        ref var order = ref FindLive(rested.OrderId);
        state.RiskLedger.TakeOut(order);
        TakeOutOfPlace(ref order);
        order.Price = rested.Price;
        order.HighestPrice = default;
        PutInPlace(ref order, Place.Book);
        state.RiskLedger.PutIn(order);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Order FindLive(long orderId)
    {
        ref var order = ref state.Orders.WithId(orderId);
        if (!order.IsLive)
            ThrowNotLive(orderId);
        return ref order;
    }

    private static void ThrowNotLive(long orderId) => throw new InvalidDataException($"Order {orderId} is not live.");

    private void Add(in ExecutionRecord record)
    {
        ref readonly var execution = ref record.Execution;
        state.Counters.LastOrderId = execution.OrderId;
        ref var order = ref state.Orders.Add(execution.OrderId);
        order.Instrument = execution.Instrument;
        order.Session = execution.Session;
        order.Side = execution.Side;
        order.Firm = state.Registry.Sessions[execution.Session].Firm.Index;
        order.Segment = execution.Segment;
        order.Arrival = ++state.LastArrival;
        order.Rate = state.InstrumentOf(order).Rate;
        AddToSession(ref order);
        SetTerms(ref order, record);
        PutInPlace(ref order, execution.Place);
        state.RiskLedger.Enter(order);
    }

    private void Replace(ref Order order, in ExecutionRecord record)
    {
        ref readonly var execution = ref record.Execution;
        if (!execution.Status.IsLive())
        {
            End(ref order, execution.Status);
            SetTerms(ref order, record);
            return;
        }

        if (execution.Has(ExecutionFlags.KeepsPriority))
        {
            Reduce(order, order.Quantity - execution.Quantity);
            SetTerms(ref order, record);
            return;
        }

        TakeOutOfPlace(ref order);
        SetTerms(ref order, record);
        order.Arrival = ++state.LastArrival;
        order.Flags &= ~OrderFlags.HadRfe;
        PutInPlace(ref order, execution.Place);
    }

    private void SetTerms(ref Order order, in ExecutionRecord record)
    {
        ref readonly var execution = ref record.Execution;
        order.Price = execution.Price;
        order.Quantity = execution.Quantity;
        order.Expiry = execution.Expiry;
        order.Type = execution.OrderType;
        order.Validity = execution.Validity;
        order.Status = execution.Status;
        order.Attribution = state.Ids.AddAttribution(order.Session, record.Attribution);
        Rename(ref order, record.Id);
        state.SetExpiry(order);
        order.Flags &= ~OrderFlags.Overridden;
        if (execution.Has(ExecutionFlags.Overridden))
            order.Flags |= OrderFlags.Overridden;
        if (!execution.Has(ExecutionFlags.KeepsPriority))
            state.RiskLedger.NoteHighestPrice(ref order);
    }

    private void Fill(ref Order order, in Execution execution)
    {
        if (execution.TradeId == state.Counters.LastTradeId)
            NoteSecondOrder(order);
        else
            AddTrade(order, execution);
        state.RiskLedger.CountFill(order, execution, tradeIndex: state.Trades.Count - 1);

        if (execution.Status.IsLive())
            Reduce(order, execution.LastQuantity);
        else
            End(ref order, execution.Status);
        order.Filled = execution.Filled;
        order.Status = execution.Status;
        order.Flags |= OrderFlags.Reported;
        order.Turnover += execution.LastPrice * execution.LastQuantity;
    }

    private void NoteSecondOrder(in Order order)
    {
        state.Trades.Latest.SecondOrder = order.Handle;
        state.Trades.Latest.SecondAttribution = order.Attribution;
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
        int attribution = trade.IsCancelled ? trade.SecondAttribution : trade.FirstAttribution;
        state.RiskLedger.TakeBackFill(order, attribution, trade, index);
        order.Quantity = execution.Quantity;
        order.Filled = execution.Filled;
        order.Status = execution.Status;
        state.Trades[index] = trade with { IsCancelled = true };
        order.Turnover -= execution.LastPrice * execution.LastQuantity;
        if (trade.IsCancelled)
            return;

        var instrument = state.InstrumentOf(order);
        state.RecountToday(instrument);
        if (order.Segment == Segment.OrderDriven)
            instrument.TakeBackAuctionTrade(trade.Price, trade.Quantity);
    }

    private void AddTrade(in Order firstOrder, in Execution execution)
    {
        var instrument = state.InstrumentOf(firstOrder);
        state.Counters.LastTradeId = execution.TradeId;
        ref var trade = ref state.Trades.Add();
        trade.Id = execution.TradeId;
        trade.Price = execution.LastPrice;
        trade.Quantity = execution.LastQuantity;
        trade.TimeUs = execution.TimeUs;
        trade.FirstExecId = execution.ExecId;
        trade.FirstOrder = firstOrder.Handle;
        trade.FirstAttribution = firstOrder.Attribution;
        trade.Previous = instrument.LastTrade;
        instrument.LastTrade = state.Trades.Count;
        instrument.Today.Count(execution.LastPrice, execution.LastQuantity);
        if (instrument.Segment != Segment.OrderDriven)
        {
            instrument.Status.LastPrice = execution.LastPrice;
            return;
        }

        instrument.Terms.Year.Count(execution.LastPrice, execution.LastQuantity, state.Day.Date);
        instrument.CountAuctionTrade(execution.TimeUs, execution.LastPrice, execution.LastQuantity);
    }

    public void AddToSession(ref Order order)
    {
        state.Registry.Sessions[order.Session].Orders.Append(state.Orders, ref order);
        AddToGroup(ref order);
    }

    public void AddToGroup(ref Order order)
    {
        var session = state.Registry.Sessions[order.Session];
        if (order.Has(OrderFlags.Quote))
        {
            session.Quotes.Append(state.Orders, ref order);
            return;
        }

        state.InstrumentOf(order).OrdersBySession.Add(state.Orders, ref order);
        session.BuyCount += order.Side == Side.Buy ? 1 : 0;
    }

    public void End(ref Order order, OrderStatus status)
    {
        order.Price = order.ReportedPrice;
        TakeOutOfPlace(ref order);
        var session = state.Registry.Sessions[order.Session];
        session.Orders.Remove(state.Orders, ref order);
        order.Status = status;
        state.Orders.NoteFinished(order.Handle);
        if (order.Has(OrderFlags.GoesAfterAuction))
            state.CancelsDeferred--;
        if (order.Has(OrderFlags.Quote))
        {
            session.Quotes.Remove(state.Orders, ref order);
            return;
        }

        state.InstrumentOf(order).OrdersBySession.Remove(state.Orders, ref order);
        session.BuyCount -= order.Side == Side.Buy ? 1 : 0;
        if (order.AwaitsCancel)
            new SelectionChanges(state).OnCancelled(session);
    }

    private void Rename(ref Order order, ReadOnlySpan<byte> id)
    {
        order.Name = state.Ids.Add(order.Session, id, order.Handle, order.Name);
    }

    private void Reduce(in Order order, long quantity)
    {
        if (order.Place == Place.Book)
            state.InstrumentOf(order).Book(order.Side).Reduce(order.Price, quantity);
    }

    public void PutInPlace(ref Order order, Place place)
    {
        order.Place = place;
        if (place == Place.Book)
            state.InstrumentOf(order).Book(order.Side).Add(state.Orders, ref order);
        else if (place != Place.None)
            state.InstrumentOf(order).Enqueue(state.Orders, ref order);
    }

    private void TakeOutOfPlace(ref Order order)
    {
        if (order.Handle == state.Sweeps.Place.Handle)
            state.MoveSweepPast(order);
        if (order.Place == Place.Book)
            state.InstrumentOf(order).Book(order.Side).Remove(state.Orders, ref order);
        else if (order.Place != Place.None)
            state.InstrumentOf(order).Dequeue(state.Orders, ref order);
        order.Place = Place.None;
    }
}
