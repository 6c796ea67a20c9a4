using System.Text;
using HiMtf.Market.Instruments;
using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Prices;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>Finds the live orders that new rules do not allow. A preview counts what its action then cancels.</summary>
internal static class OrdersAtFault
{
    /// <summary>
    /// In an auction book, all that lie outside the collar. In a continuous one, those that could trade outside it.
    /// </summary>
    public static IReadOnlyList<int> FindOutside(this MarketState state, Instrument instrument, InstrumentRules rules)
    {
        if (!instrument.HasOrders)
            return [];

        List<int> found = [];
        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            ref readonly var book = ref instrument.Book(side);
            for (int rank = 0; rank < book.Depth; rank++)
            {
                if (IsOutside(side, book[rank].Price, rules))
                    found.AddRange(state.HandlesIn(book[rank].Orders));
                else if (rules.Segment != Segment.OrderDriven)
                    break;
            }
        }

        var waiting = state.HandlesIn(instrument.Queue);
        found.AddRange(
            waiting.Where(handle => IsOutside(state.Orders[handle].Side, state.Orders[handle].Price, rules))
        );

        // A close with many orders goes in steps, and those that it has yet to reach will expire.
        if (found.Count > 0 && state.Closing.Contains(instrument.Index))
            found.RemoveAll(handle => state.Orders[handle].EndsBefore(state.Day.NextOpenDay));
        return found;
    }

    /// <summary>The orders of each scope in its restricted instruments. A limit that only alerts leaves them.</summary>
    public static IReadOnlyList<int> FindRestricted(this MarketState state, IEnumerable<RiskLimit> limits)
    {
        SortedSet<int> found = [];
        foreach (var limit in limits.Where(limit => limit is { Isins: not null, OnBreach: not BreachAction.Alert }))
        {
            var sessions = state.Registry.FindFirm(limit.Scope.Firm)?.Sessions ?? [];
            var instruments = limit.Isins!.Select(state.Registry.FindInstrument).OfType<Instrument>();
            foreach (var instrument in instruments.Where(instrument => instrument.HasOrders))
            {
                var orders = sessions.SelectMany(session => state.HandlesOf(session, instrument));
                found.UnionWith(orders.Where(handle => state.IsIn(limit.Scope, handle)));
            }
        }

        return [.. found];
    }

    private static bool IsOutside(Side side, Price price, InstrumentRules rules)
    {
        var collar = rules.UnroundedCollar;
        if (rules.Segment == Segment.OrderDriven)
            return !collar.Contains(price);
        return side == Side.Buy ? price > collar.High : price.Exists && price < collar.Low;
    }

    private static bool IsIn(this MarketState state, RiskScopeName scope, int handle)
    {
        ref readonly var order = ref state.Orders[handle];
        if (scope.Account is { } account)
            return Encoding.Latin1.GetString(state.AccountOf(order)) == account;
        return scope.CompId is null || scope.CompId == state.Registry.Sessions[order.Session].Membership.CompId;
    }

    private static IEnumerable<int> HandlesOf(this MarketState state, MemberSession session, Instrument instrument)
    {
        int[] quote = [instrument.Quote.Bid, instrument.Quote.Offer];
        return
        [
            .. quote.Where(handle => state.Orders.IsLive(handle) && state.Orders[handle].Session == session.Index),
            .. state.HandlesIn(instrument.OrdersBySession.Of(session.Index, Side.Buy)),
            .. state.HandlesIn(instrument.OrdersBySession.Of(session.Index, Side.Sell)),
        ];
    }

    private static List<int> HandlesIn<TLinks>(this MarketState state, OrderList<TLinks> orders)
        where TLinks : ILinkField
    {
        List<int> handles = new(orders.Count);
        foreach (int handle in orders.In(state.Orders))
            handles.Add(handle);
        return handles;
    }
}
