using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>Adds up orders for a preview.</summary>
internal sealed class OrderTally(MarketState state)
{
    private readonly List<long> _firstIds = [];
    private int _count;

    public CancelledOrders Result => _count == 0 ? CancelledOrders.None : new(_count, _firstIds);

    public void Add(int handle)
    {
        _count++;
        if (_firstIds.Count < CancelledOrders.MaxIds)
            _firstIds.Add(state.Orders[handle].Id);
    }

    /// <param name="isCounted">Null counts them all, without a look at each.</param>
    public void Add<TLinks>(in OrderList<TLinks> orders, Predicate<int>? isCounted = null)
        where TLinks : ILinkField
    {
        int countWithAll = _count + orders.Count;
        foreach (int handle in orders.In(state.Orders))
        {
            if (isCounted is null && _firstIds.Count == CancelledOrders.MaxIds)
                break;
            if (isCounted?.Invoke(handle) != false)
                Add(handle);
        }

        if (isCounted is null)
            _count = countWithAll;
    }
}
