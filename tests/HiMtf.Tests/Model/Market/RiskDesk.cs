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
    public const string Restricted = "restricted",
        UnlistedAccounts = "unlisted_accounts";

    /// <summary>It was set through the admin API, by the firm or for the venue.</summary>
    public bool IsByCall { get; init; }

    /// <summary>The instrument that it restricts.</summary>
    public string Isin { get; init; }

    public bool IsValue => Name.EndsWith("_value", StringComparison.Ordinal);

    public bool IsRunning => Name == "max_open_orders" || (IsValue && Name != "max_order_value");

    /// <summary>What has been told of a limit is kept for as long as this stays the same.</summary>
    public object Key => (Scope, Name, Value, IsOwn, IsByCall);
}

/// <summary>The member risk limits. It keeps no figure: each is added up afresh from books and trades.</summary>
internal sealed class RiskDesk(Market market)
{
    private readonly Dictionary<object, int> _warned = [];
    private readonly Dictionary<object, DateTime> _toldAt = [];
    private readonly List<Limit> _breached = [];
    private readonly List<(Override Terms, DateTime Until)> _overrides = [];

    public OrderRates Rates { get; } = new(market);

    /// <summary>Those that are not from the file.</summary>
    public List<Limit> OwnLimits { get; } = [];

    public IEnumerable<Limit> Limits => market.Terms.RiskLimits.Concat(OwnLimits);

    public HashSet<(Scope Scope, bool IsOwn)> Blocks { get; } = [];

    /// <summary>This step's warnings and breaches.</summary>
    public List<(string Firm, string Text)> News { get; } = [];

    private IEnumerable<Order> Live => market.Instruments.SelectMany(instrument => instrument.Orders);

    public decimal Used(Limit limit) => Figures(limit, Live).Max();

    /// <summary>Judges orders as if they all rested, in place of the replaced ones.</summary>
    /// <returns>The reject code, or null.</returns>
    public string Judge(List<Order> added, List<Order> replaced, bool isNewOrder, bool isOverridden)
    {
        if (Blocks.Any(block => AddsRiskIn(block.Scope) || Leaves(block.Scope)))
            return "RISK_BLOCKED";

        foreach (var limit in Limits.Where(limit => added.Exists(limit.Scope.Has)))
        {
            if (isOverridden && limit.Name != Limit.Restricted)
                continue;
            if (limit.IsValue && added[0].Rate is null)
            {
                if (GrowsInValue(limit.Scope))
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

        bool AddsRiskIn(Scope scope) => added.Exists(order => scope.Has(order) && AddsRisk(order, Old(order, scope)));

        bool Leaves(Scope scope) =>
            replaced.Exists(scope.Has) && added.Exists(order => order.IsLive && !scope.Has(order));

        bool IsOverRate(Limit limit, int count) => count > 0 && Rates.Before(added[0], limit) + count > limit.Value;

        bool CountsAsOrder(Order order) => Rates.CountsAsOrder(order, replaced.Find(old => old.Side == order.Side));

        bool GrowsInValue(Scope scope) =>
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
                "max_repeats" => IsOverRate(limit, isNewOrder ? 1 : 0),
                "max_orders_per_second" => IsOverRate(limit, added.Count(CountsAsOrder)),
                Limit.UnlistedAccounts => AddsRiskIn(limit.Scope)
                    && !Limits.Any(other => other.Scope.Account is not null && other.Scope.Has(added[0])),
                Limit.Restricted => added[0].Instrument.Isin == limit.Isin && AddsRiskIn(limit.Scope),
                _ => Figures(limit, Live.Except(replaced).Concat(added))
                    .Zip(Figures(limit, Live), (after, before) => after > Math.Max(limit.Value, before))
                    .Contains(true),
            };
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
        OwnLimits.RemoveAll(limit =>
            (limit.Scope, limit.Name, limit.IsOwn) == (set.Limit.Scope, set.Limit.Name, set.Limit.IsOwn)
        );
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

        Rates.OnLimitsChanged();
        foreach (var limit in Limits.Where(limit => limit is { Name: Limit.Restricted, Action: not "alert" }))
            market.Withdraw(order => limit.Scope.Has(order) && order.Instrument.Isin == limit.Isin, Feature.KillSwitch);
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

    private static decimal OrderValue(Order order)
    {
        decimal price = order.Instrument.Kind == Kind.Auction ? order.Price.Value : order.RiskPrice;
        return order.Quantity * (order.IsBuy ? price : Math.Max(price, order.Instrument.Reference));
    }

    private static decimal Euro(Order order, decimal value) =>
        order.Rate == 1 ? value : Math.Ceiling(value * (order.Rate ?? 0) * 100) / 100;

    private bool AddsRisk(Order order, Order old)
    {
        if (!order.IsLive || old is null)
            return order.IsLive;

        // Nobody knows how far a market-to-limit order goes.
        bool hasOpenPrice = order.Price is null || old.Price is null;
        bool isKeener = hasOpenPrice ? order.Price != old.Price : !old.Accepts(order.Price.Value);
        bool lastsLonger = order.LastsUntil(market.Now.Date) > old.LastsUntil(market.Now.Date);
        return order.Leaves > old.Leaves || isKeener || lastsLonger || order.Account != old.Account;
    }

    /// <summary>The figures that a limit holds down: one, or two for each instrument.</summary>
    private IEnumerable<decimal> Figures(Limit limit, IEnumerable<Order> orders)
    {
        if (limit.Name != "max_position_value")
            return [Figure(limit, orders, market.Instruments)];
        string[] names = ["max_long_value", "max_short_value"];
        return market.Instruments.SelectMany(instrument =>
            names.Select(name => Figure(limit with { Name = name }, orders, [instrument]))
        );
    }

    private static decimal Figure(Limit limit, IEnumerable<Order> orders, List<Instrument> instruments)
    {
        var open = orders.Where(order => order.IsLive && limit.Scope.Has(order)).ToList();
        open.RemoveAll(order => !instruments.Contains(order.Instrument));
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
            instruments
                .SelectMany(instrument => instrument.Trades)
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
