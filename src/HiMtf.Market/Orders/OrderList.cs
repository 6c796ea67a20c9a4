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

    public void Append(OrderStore orders, int handle)
    {
        TField.Of(ref orders[handle]) = new Links(Last, OrderStore.None);
        if (Last == OrderStore.None)
            First = handle;
        else
            TField.Of(ref orders[Last]).Next = handle;
        Last = handle;
        Count++;
    }

    public void Prepend(OrderStore orders, int handle)
    {
        TField.Of(ref orders[handle]) = new Links(OrderStore.None, First);
        if (First == OrderStore.None)
            Last = handle;
        else
            TField.Of(ref orders[First]).Previous = handle;
        First = handle;
        Count++;
    }

    /// <summary>Puts an order behind those that arrived before it, and ahead of any that arrived since.</summary>
    public void InsertByArrival(OrderStore orders, int handle)
    {
        int previous = Last;
        while (previous != OrderStore.None && orders[previous].Arrival > orders[handle].Arrival)
            previous = TField.Of(ref orders[previous]).Previous;

        if (previous == Last)
        {
            Append(orders, handle);
        }
        else if (previous == OrderStore.None)
        {
            Prepend(orders, handle);
        }
        else
        {
            int next = TField.Of(ref orders[previous]).Next;
            TField.Of(ref orders[handle]) = new Links(previous, next);
            TField.Of(ref orders[previous]).Next = handle;
            TField.Of(ref orders[next]).Previous = handle;
            Count++;
        }
    }

    public void Remove(OrderStore orders, int handle)
    {
        ref var links = ref TField.Of(ref orders[handle]);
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
