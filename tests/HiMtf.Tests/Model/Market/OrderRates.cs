namespace HiMtf.Tests.Model;

/// <summary>What the limits on the orders of one second count: each scope's accepted orders since it had one.</summary>
internal sealed class OrderRates(Market market)
{
    private const string Repeats = "max_repeats",
        PerSecond = "max_orders_per_second";

    private readonly Dictionary<(Scope Scope, string Name), List<(object Terms, DateTime Time)>> _accepted = [];

    public void NoteNew(Order order)
    {
        Note(order, Repeats);
        Note(order, PerSecond);
    }

    public void NoteAmended(Order order, Order old)
    {
        if (CountsAsOrder(order, old))
            Note(order, PerSecond);
    }

    /// <summary>A change that only lowers the quantity does not.</summary>
    public bool CountsAsOrder(Order order, Order old)
    {
        var today = market.Now.Date;
        bool onlyLowers =
            order.Leaves < old?.Leaves
            && (order.Price, order.Account, order.LastsUntil(today)) == (old.Price, old.Account, old.LastsUntil(today));
        return order.IsLive && !onlyLowers;
    }

    /// <summary>How many orders of the last second count towards this limit, if this one comes next.</summary>
    public int Before(Order order, Limit limit) =>
        Enumerable
            .Reverse(_accepted.GetValueOrDefault((limit.Scope, limit.Name), []))
            .TakeWhile(earlier => earlier.Time > market.Now.AddSeconds(-1))
            .TakeWhile(earlier => limit.Name == PerSecond || earlier.Terms.Equals(TermsOf(order)))
            .Count();

    public void OnLimitsChanged()
    {
        foreach (var key in _accepted.Keys.Where(key => Limits()[key].All(limit => limit == 0)).ToList())
            _accepted.Remove(key);
    }

    private static object TermsOf(Order order) => (order.Instrument, order.Side, order.Quantity, order.Price);

    private ILookup<(Scope Scope, string Name), decimal> Limits() =>
        market.Risk.Limits.ToLookup(limit => (limit.Scope, limit.Name), limit => limit.Value);

    private void Note(Order order, string name)
    {
        foreach (var limits in Limits().Where(limits => limits.Key.Name == name && limits.Key.Scope.Has(order)))
        {
            var earlier = _accepted.GetValueOrDefault(limits.Key, []);
            _accepted[limits.Key] = [.. earlier.Append((TermsOf(order), market.Now)).TakeLast((int)limits.Max())];
        }
    }
}
