using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>Fills and empties the queues from which a session's long answers go out in steps.</summary>
internal readonly struct SelectionChanges(MarketState state)
{
    // A sort of more would hold up other members. A longer answer has its buys before its sells.
    private const int MaxSorted = 4_096;

    public void Apply(ReadOnlySpan<byte> outcome)
    {
        var reader = new RecordReader(outcome);
        var selected = reader.Read<OrdersSelected>();
        var requestId = reader.ReadText();
        var route = reader.ReadText();
        var criteria = OrderCriteria.Read(reader.Rest);

        var session = state.Registry.Sessions[selected.Session];
        if (selected.Purpose == SelectionPurpose.MassStatus)
            SelectStatuses(selected, criteria, session, requestId, route);
        else
            SelectCancels(selected, criteria, session);
        state.NoteSteps(session);
    }

    public void OnStatusTold(MemberSession session)
    {
        // A refusal, and every mass status of format 1, had no selection.
        if (session.Statuses.Count == 0)
            return;
        session.Statuses.RemoveFirst();
        if (session.Statuses.Count == 0)
            state.NoteSteps(session);
    }

    /// <summary>Orders can go out of turn, when another order meets them or they expire.</summary>
    public void OnCancelled(MemberSession session)
    {
        while (session.Cancels.Count > 0 && !state.Orders[session.Cancels.First].IsLive)
            session.Cancels.RemoveFirst();
        if (session.Cancels.Count == 0)
            state.NoteSteps(session);
    }

    private void SelectStatuses(
        in OrdersSelected selected,
        in OrderCriteria criteria,
        MemberSession asker,
        ReadOnlySpan<byte> requestId,
        ReadOnlySpan<byte> route
    )
    {
        if (asker.Membership.Role == Role.DropCopy)
        {
            foreach (var session in asker.Firm.Sessions)
                Collect(selected, criteria, session, ref asker.Statuses);
        }
        else
        {
            Collect(selected, criteria, asker, ref asker.Statuses);
        }

        asker.StatusTotal = asker.Statuses.Count;
        asker.StatusRequestId.Clear();
        requestId.CopyTo(asker.StatusRequestId.Extend(requestId.Length));
        asker.StatusRoute.Clear();
        route.CopyTo(asker.StatusRoute.Extend(route.Length));
    }

    private void SelectCancels(in OrdersSelected selected, in OrderCriteria criteria, MemberSession session)
    {
        int before = session.Cancels.Count;
        Collect(selected, criteria, session, ref session.Cancels);
        var flag = selected.Purpose == SelectionPurpose.MassCancel ? OrderFlags.MassCancelled : OrderFlags.Disconnected;
        foreach (int handle in session.Cancels.Handles[before..])
            state.Orders[handle].Flags |= flag;
    }

    private void Collect(
        in OrdersSelected selected,
        in OrderCriteria criteria,
        MemberSession session,
        ref HandleQueue queue
    )
    {
        if (session.CountOrders(selected.Side) == 0)
            return;
        if (selected.Instrument == Request.NoInstrument)
        {
            Collect(selected, criteria, session.Orders, ref queue);
            return;
        }

        int before = queue.Count;
        ref readonly var orders = ref state.Registry.Instruments[selected.Instrument].OrdersBySession;
        if (selected.Side != Side.Sell)
            Collect(selected, criteria, orders.Of(session.Index, Side.Buy), ref queue);
        if (selected.Side != Side.Buy)
            Collect(selected, criteria, orders.Of(session.Index, Side.Sell), ref queue);
        if (queue.Count - before <= MaxSorted)
            queue.Handles[before..].Sort();
    }

    private void Collect<TLinks>(
        in OrdersSelected selected,
        in OrderCriteria criteria,
        OrderList<TLinks> orders,
        ref HandleQueue queue
    )
        where TLinks : ILinkField
    {
        foreach (int handle in orders.In(state.Orders))
        {
            ref var order = ref state.Orders[handle];
            if (!IsSelected(order, selected) || !criteria.Match(order, state))
                continue;

            bool isDisconnect = selected.Purpose == SelectionPurpose.CancelOnDisconnect;
            if (isDisconnect && state.IsFrozen(state.InstrumentOf(order), selected.TimeUs))
                order.Flags |= OrderFlags.GoesAfterAuction;
            else
                queue.Add(handle);
        }
    }

    private bool IsSelected(in Order order, in OrdersSelected selected)
    {
        bool isOnSide = selected.Side == Side.None || order.Side == selected.Side;
        if (!isOnSide || order.Has(OrderFlags.Quote) || order.AwaitsCancel)
            return false;

        // A mass cancel is no way round the hours in which an order may be cancelled.
        return selected.Purpose != SelectionPurpose.MassCancel
            || state.RulesOf(state.InstrumentOf(order)).Entry.Contains(selected.TimeUs);
    }
}
