namespace HiMtf.Tests.Model;

/// <summary>A firm, or with one of the other two, one of its sessions or accounts.</summary>
internal sealed record Scope(string Firm, string CompId = null, string Account = null)
{
    public bool Has(Session session, string account) =>
        session.Firm == Firm && (CompId ?? session.CompId) == session.CompId && (Account ?? account) == account;

    public bool Has(Order order) => Has(order.Session, order.Account);

    public override string ToString() =>
        CompId is not null ? $"session {CompId}"
        : Account is not null ? $"account {Account}"
        : Firm;
}

/// <summary>One limit. The name is that of its column, and the action is the word in on_breach.</summary>
internal sealed record Limit(Scope Scope, string Name, decimal Value, string Action, bool IsOwn = false)
{
    public const string Restricted = "restricted";

    /// <summary>The instrument that it restricts.</summary>
    public string Isin { get; init; }

    public bool IsValue => Name.EndsWith("_value", StringComparison.Ordinal);

    public bool IsRunning => Name == "max_open_orders" || (IsValue && Name != "max_order_value");

    /// <summary>What has been told of a limit is kept for as long as this stays the same.</summary>
    public object Key => (Scope, Name, Value, IsOwn);
}

/// <summary>The member risk limits. It keeps no figure: each is added up afresh from books and trades.</summary>
internal sealed class RiskDesk(Market market)
{
    private readonly Dictionary<object, int> _warned = [];
    private readonly Dictionary<object, DateTime> _toldAt = [];
    private readonly Dictionary<Scope, List<(object Terms, DateTime Time)>> _accepted = [];
    private readonly List<Limit> _breached = [];
    private readonly List<(Override Terms, DateTime Until)> _overrides = [];

    public List<Limit> OwnLimits { get; } = [];

    public IEnumerable<Limit> Limits => market.Terms.RiskLimits.Concat(OwnLimits);

    public HashSet<(Scope Scope, bool IsOwn)> Blocks { get; } = [];

    /// <summary>This step's warnings and breaches.</summary>
    public List<(string Firm, string Text)> News { get; } = [];

    private IEnumerable<Order> Live => market.Instruments.SelectMany(instrument => instrument.Orders);

    public decimal Used(Limit limit) => Figure(limit, Live);

    /// <summary>Judges orders as if they all rested, in place of the replaced ones.</summary>
    /// <returns>The reject code, or null.</returns>
    public string Judge(List<Order> added, List<Order> replaced, bool isNewOrder, bool isOverridden)
    {
        if (Blocks.Any(block => AddsRisk(block.Scope)))
            return "RISK_BLOCKED";

        foreach (var limit in Limits.Where(limit => added.Exists(limit.Scope.Has)))
        {
            if (isOverridden && limit.Name != Limit.Restricted)
                continue;
            if (limit.IsValue && added[0].Rate is null)
            {
                if (AddsRisk(limit.Scope))
                    _breached.Add(limit with { Action = "reject" });
            }
            else if (IsBreached(limit))
            {
                _breached.Add(limit);
            }
        }

        return _breached.Exists(limit => limit.Action != "alert") ? "RISK_LIMIT" : null;

        Order Old(Order order, Scope scope) => replaced.Find(old => old.Side == order.Side && scope.Has(old));

        bool Grows(Scope scope, Func<Order, decimal> size, Predicate<Order> isOver = null) =>
            added.Exists(order =>
                order.IsLive
                && scope.Has(order)
                && (Old(order, scope) is not { } old || size(order) > size(old))
                && (isOver?.Invoke(order) ?? true)
            );

        bool AddsRisk(Scope scope) =>
            Grows(scope, order => order.Leaves)
            || Grows(scope, OrderValue)
            || Grows(scope, order => order.Leaves * order.RiskPrice);

        bool IsBreached(Limit limit) =>
            limit.Name switch
            {
                "max_order_quantity" => Grows(
                    limit.Scope,
                    order => order.Quantity,
                    order => order.Quantity > limit.Value
                ),
                "max_order_value" => Grows(limit.Scope, OrderValue, order =>
                    Euro(order, OrderValue(order)) > limit.Value
                ),
                "max_repeats" => isNewOrder && Repeats(limit.Scope, added[0]) + 1 > limit.Value,
                Limit.Restricted => added[0].Instrument.Isin == limit.Isin && AddsRisk(limit.Scope),
                _ => Figure(limit, Live.Except(replaced).Concat(added)) > Math.Max(limit.Value, Used(limit)),
            };
    }

    public void NoteAccepted(Order order)
    {
        foreach (var limits in RepeatLimits().Where(limits => limits.Key.Has(order)))
        {
            var earlier = _accepted.GetValueOrDefault(limits.Key, []);
            _accepted[limits.Key] = [.. earlier.Append((TermsOf(order), market.Now)).TakeLast((int)limits.Max())];
        }
    }

    public bool IsOverridden(Session session, string id, Order order) =>
        _overrides.Exists(granted =>
            (granted.Terms.Session, granted.Terms.Id) == (session.CompId, id)
            && market.Now < granted.Until
            && order.Quantity <= granted.Terms.MaxQuantity
        );

    public bool Grant(Override terms)
    {
        if (market.SessionOf(terms.Session).Ids.ContainsKey(terms.Id))
            return false;
        _overrides.RemoveAll(granted => (granted.Terms.Session, granted.Terms.Id) == (terms.Session, terms.Id));
        _overrides.Add((terms, market.Now.AddMinutes(5)));
        return true;
    }

    public void Set(SetOwnLimit set)
    {
        OwnLimits.RemoveAll(limit => (limit.Scope, limit.Name) == (set.Limit.Scope, set.Limit.Name));
        if (!set.IsRemoved)
            OwnLimits.Add(set.Limit);
        OnLimitsChanged();
    }

    public bool Release(Release release)
    {
        var blocked = Blocks.Where(block => block.Scope.Firm == release.Firm).ToList();
        var freed = blocked.FindAll(block => !release.IsByFirm || !Blocks.Contains((block.Scope, IsOwn: false)));
        Blocks.ExceptWith(freed);
        return freed.Count > 0 || blocked.Count == 0;
    }

    public void OnLimitsChanged()
    {
        var keys = Limits.Select(limit => limit.Key).ToList();
        foreach (object gone in _warned.Keys.Union(_toldAt.Keys).Except(keys).ToList())
        {
            _warned.Remove(gone);
            _toldAt.Remove(gone);
        }

        foreach (var scope in _accepted.Keys.Where(scope => RepeatLimits()[scope].All(limit => limit == 0)).ToList())
            _accepted.Remove(scope);
        var traded = market.Instruments.SelectMany(instrument => instrument.Trades);
        foreach (var order in Live.Concat(traded.SelectMany(trade => new[] { trade.First, trade.Second })))
            order.Rate ??= order.Instrument.Listing.EurRate;
    }

    public void BeginDay() => _warned.Clear();

    /// <summary>What follows a request's answer, or any other event.</summary>
    public void Settle()
    {
        var blockedBefore = Blocks.Select(block => block.Scope).ToList();
        foreach (var limit in _breached)
        {
            bool wasFree = !blockedBefore.Contains(limit.Scope);
            bool blocks = limit.Action is "block" or "cancel";
            if (blocks)
                Blocks.Add((limit.Scope, limit.IsOwn));
            if ((blocks && wasFree) || market.Now >= _toldAt.GetValueOrDefault(limit.Key).AddMinutes(1))
                TellOfBreach(limit);
        }

        foreach (var limit in _breached.Where(limit => limit.Action == "cancel"))
            market.Withdraw(limit.Scope.Has, Feature.KillSwitch);
        _breached.Clear();

        foreach (var limit in Limits.Where(limit => limit.IsRunning))
            Warn(limit);
    }

    private static object TermsOf(Order order) => (order.Instrument, order.Side, order.Quantity, order.Price);

    private static decimal OrderValue(Order order) =>
        order.Quantity * (order.IsBuy ? order.RiskPrice : Math.Max(order.RiskPrice, order.Instrument.Reference));

    private static decimal Euro(Order order, decimal value) =>
        order.Rate == 1 ? value : Math.Ceiling(value * (order.Rate ?? 0) * 100) / 100;

    private ILookup<Scope, decimal> RepeatLimits() =>
        Limits.Where(limit => limit.Name == "max_repeats").ToLookup(limit => limit.Scope, limit => limit.Value);

    private int Repeats(Scope scope, Order order) =>
        Enumerable
            .Reverse(_accepted.GetValueOrDefault(scope, []))
            .TakeWhile(earlier => earlier.Terms.Equals(TermsOf(order)) && earlier.Time > market.Now.AddSeconds(-1))
            .Count();

    private decimal Figure(Limit limit, IEnumerable<Order> orders)
    {
        var open = orders.Where(order => order.IsLive && limit.Scope.Has(order)).ToList();
        return limit.Name switch
        {
            "max_open_orders" => open.Count,
            "max_open_value" => Open(Buy) + Open(Sell),
            "max_gross_value" => Traded(Buy) + Traded(Sell) + Open(Buy) + Open(Sell),
            "max_long_value" => Traded(Buy) - Traded(Sell) + Open(Buy),
            _ => Traded(Sell) - Traded(Buy) + Open(Sell),
        };

        decimal Open(char side) =>
            open.Where(order => order.Side == side).Sum(order => Euro(order, order.RiskPrice * order.Leaves));

        decimal Traded(char side) =>
            market
                .Instruments.SelectMany(instrument => instrument.Trades)
                .Where(trade => !trade.IsCancelled)
                .Sum(trade =>
                    Part(trade, trade.First, trade.FirstAccount, side)
                    + Part(trade, trade.Second, trade.SecondAccount, side)
                );

        decimal Part(Trade trade, Order order, string account, char side) =>
            order.Side == side && limit.Scope.Has(order.Session, account)
                ? Euro(order, trade.Price * trade.Quantity)
                : 0;
    }

    private void TellOfBreach(Limit limit)
    {
        _toldAt[limit.Key] = market.Now;
        string what =
            limit.Name == Limit.Restricted
                ? $"the instrument is restricted for {limit.Scope}"
                : $"{limit.Name} of {limit.Scope}";
        News.Add((limit.Scope.Firm, $"RISK_BREACH: {what}"));
    }

    private void Warn(Limit limit)
    {
        decimal used = Used(limit);
        int percent = Array.Find([90, 75, 50], percent => used > 0 && used * 100 >= limit.Value * percent);
        if (percent <= _warned.GetValueOrDefault(limit.Key))
            return;
        _warned[limit.Key] = percent;
        News.Add((limit.Scope.Firm, $"RISK_WARNING: {limit.Name} of {limit.Scope} {percent}%"));
    }
}
