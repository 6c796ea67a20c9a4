using System.Runtime.CompilerServices;

namespace HiMtf.Market.Orders;

/// <summary>Picks which of an order's sets of links a list runs through.</summary>
internal interface ILinkField
{
    static abstract ref Links Of(ref Order order);
}

internal readonly struct LevelLinks : ILinkField
{
    public static ref Links Of(ref Order order) => ref order.InLevel;
}

internal readonly struct SessionLinks : ILinkField
{
    public static ref Links Of(ref Order order) => ref order.InSession;
}

internal readonly struct GroupLinks : ILinkField
{
    public static ref Links Of(ref Order order) => ref order.InGroup;
}

/// <summary>Orders in order of arrival, linked through the orders themselves.</summary>
internal struct OrderList<TField>
    where TField : ILinkField
{
    public int First { get; private set; }

    public int Last { get; private set; }

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(OrderStore orders, ref Order order)
    {
        TField.Of(ref order) = new Links(Last, OrderStore.None);
        if (Last == OrderStore.None)
            First = order.Handle;
        else
            TField.Of(ref orders[Last]).Next = order.Handle;
        Last = order.Handle;
        Count++;
    }

    public void Prepend(OrderStore orders, ref Order order)
    {
        TField.Of(ref order) = new Links(OrderStore.None, First);
        if (First == OrderStore.None)
            Last = order.Handle;
        else
            TField.Of(ref orders[First]).Previous = order.Handle;
        First = order.Handle;
        Count++;
    }

    /// <summary>Puts an order behind those that arrived before it, and ahead of any that arrived since.</summary>
    public void InsertByArrival(OrderStore orders, ref Order order)
    {
        int previous = Last;
        while (previous != OrderStore.None && orders[previous].Arrival > order.Arrival)
            previous = TField.Of(ref orders[previous]).Previous;

        if (previous == Last)
        {
            Append(orders, ref order);
        }
        else if (previous == OrderStore.None)
        {
            Prepend(orders, ref order);
        }
        else
        {
            int next = TField.Of(ref orders[previous]).Next;
            TField.Of(ref order) = new Links(previous, next);
            TField.Of(ref orders[previous]).Next = order.Handle;
            TField.Of(ref orders[next]).Previous = order.Handle;
            Count++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(OrderStore orders, ref Order order)
    {
        ref var links = ref TField.Of(ref order);
        if (links.Previous == OrderStore.None)
            First = links.Next;
        else
            TField.Of(ref orders[links.Previous]).Next = links.Next;
        if (links.Next == OrderStore.None)
            Last = links.Previous;
        else
            TField.Of(ref orders[links.Next]).Previous = links.Previous;
        links = default;
        Count--;
    }

    /// <summary>Walks the handles. The current order may be removed on the way.</summary>
    public readonly Walker In(OrderStore orders) => new(orders, First);

    internal struct Walker(OrderStore orders, int next)
    {
        public int Current { get; private set; }

        public readonly Walker GetEnumerator() => this;

        public bool MoveNext()
        {
            Current = next;
            next = TField.Of(ref orders[Current]).Next;
            return Current != OrderStore.None;
        }
    }
}
