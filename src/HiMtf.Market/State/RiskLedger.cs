using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>The scopes that an order falls in: its firm's, its session's and its account's. Any may be null.</summary>
[InlineArray(3)]
internal struct OrderScopes
{
    private RiskScope? _first;

    public readonly bool Contains(RiskScope scope) => this[0] == scope || this[1] == scope || this[2] == scope;
}

/// <summary>
/// Keeps the risk figures up as outcomes are applied. An order is taken out before it changes and put in again after,
/// so the figures are always the sum of their orders and trades.
/// </summary>
internal sealed class RiskLedger(MarketState state)
{
    private const int CachedAccountBits = 13;
    private const uint Scatter = 0x9E37_79B9;

    // The account's scope for an attribution of a firm. Most orders have one that has been seen before.
    private CachedAccount[] _accounts = [];

    private readonly HashSet<RiskScope> _putOff = [];

    /// <summary>For a recovery, which needs the figures only at its end: see <see cref="CatchUpCounts"/>.</summary>
    public bool PutsOffCounts { get; set; }

    private RiskBook Book => state.Risk;

    /// <summary>The most that an order which arrives now can trade at. A sell may fetch more than its limit.</summary>
    /// <param name="limit">None for a market-to-limit order.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Price HighestPriceOf(Instrument instrument, Side side, Price limit)
    {
        bool hasOpenPrice = !limit.Exists || (side == Side.Sell && instrument.Segment == Segment.OrderDriven);
        var price = hasOpenPrice ? Price.Higher(limit, UpperLimitOf(instrument, side)) : limit;
        return side == Side.Sell ? Price.Higher(price, instrument.BestBidForOrder(state.Orders)) : price;
    }

    /// <summary>Call it as an order arrives, before it is put in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteHighestPrice(ref Order order)
    {
        // Orders that wait meet a quote at the quote's price, so only the book's bids can pay it more.
        var instrument = state.InstrumentOf(order);
        bool isQuotedOffer = order.Has(OrderFlags.Quote) && order.Side == Side.Sell;
        var highest = isQuotedOffer
            ? Price.Higher(order.Price, instrument.Bids.BestPrice)
            : HighestPriceOf(instrument, order.Side, order.Price);
        order.HighestPrice = highest == order.Price ? default : highest;
    }

    /// <summary>Nothing for an order whose firm has no limits.</summary>
    public Commitment CommitmentOf(scoped in Order order)
    {
        if (!Book.Lookup.Covers(order.Firm))
            return default;
        var rules = state.RulesOf(state.InstrumentOf(order));
        var account = state.AccountOf(order);
        return new(order.Side, order.ReportedPrice, order.Leaves, order.Validity, order.Expiry, account, rules);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Int128 ValueOf(in Order order, Price price, long quantity) =>
        order.Rate == EuroRates.Euro ? price * quantity : EuroRates.ToEuro(price * quantity, Book.Rates[order.Rate]);

    public OrderScopes ScopesOf(in Order order) => ScopesOf(order, order.Attribution);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PutIn(in Order order)
    {
        if (Book.Lookup.Covers(order.Firm))
            AddOpen(order, sign: 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TakeOut(in Order order)
    {
        if (Book.Lookup.Covers(order.Firm))
            AddOpen(order, sign: -1);
    }

    /// <summary>Puts in a replaced order or a new side of a quote, and counts it towards the second's orders.</summary>
    public void PutInAmended(in Order order, in Commitment before)
    {
        PutIn(order);
        if (!CommitmentOf(order).CountsAsOrderAfter(before))
            return;
        foreach (var scope in ScopesOf(order))
            scope?.Accepted.Add(default, state.Now.ElapsedUs);
    }

    /// <summary>Puts a new order in, and counts it towards the second's orders and repeats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter(in Order order)
    {
        if (Book.Lookup.Covers(order.Firm))
            AddNew(order);
    }

    /// <summary>
    /// Moves a fill from an order's open figures to its traded ones. Call it before the order changes.
    /// </summary>
    /// <param name="tradeIndex">Among today's.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountFill(in Order order, in Execution fill, int tradeIndex)
    {
        if (Book.Lookup.Covers(order.Firm))
            AddFill(order, fill, tradeIndex);
    }

    /// <summary>Takes back one side of today's trade with this index.</summary>
    public void TakeBackFill(in Order order, int attribution, in Trade trade, int index)
    {
        var value = ValueOf(order, trade.Price, trade.Quantity);
        foreach (var scope in ScopesOf(order, attribution))
        {
            if (scope is null || !Follows(scope, index < Book.Progress.Trades))
                continue;
            scope.AddTraded(order.Instrument, order.Side, value, sign: -1);
            if (scope.NeedsLook)
                Book.Touch(scope);
        }
    }

    /// <summary>Gives the scopes that are counting the day's orders and trades up to these numbers.</summary>
    public void CountUpTo(CountProgress progress)
    {
        if (PutsOffCounts)
            _putOff.UnionWith(Book.Counting);
        else
            Count(Book.Progress, progress, Book.Counting);
        Book.Progress = progress;
    }

    /// <summary>Makes up in one go the figures of all the counts that were put off.</summary>
    public void CatchUpCounts()
    {
        if (_putOff.Count == 0)
            return;
        foreach (var scope in _putOff)
            scope.ForgetFigures();
        Count(default, Book.Progress, [.. _putOff.Where(scope => scope.CountState == CountState.Counting)]);
        _putOff.RemoveWhere(scope => scope.CountState != CountState.Counted);
        Count(default, new CountProgress(state.Orders.Last, state.Trades.Count), _putOff);
        _putOff.Clear();
    }

    public void Forget(RiskScope removed) => _putOff.Remove(removed);

    /// <summary>Call it when the scopes or the attributions' names have changed.</summary>
    public void ForgetAccounts()
    {
        if (_accounts.Length == 0 && Book.Scopes.Count > 0)
            _accounts = new CachedAccount[1 << CachedAccountBits];
        Array.Clear(_accounts);
    }

    // A scope that is counting takes changes only to what it has counted. It will come to the rest.
    private static bool Follows(RiskScope scope, bool isCounted) =>
        scope.CountState == CountState.Counted || (scope.CountState == CountState.Counting && isCounted);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private OrderScopes ScopesOf(in Order order, int attribution)
    {
        OrderScopes scopes = default;
        var lookup = Book.Lookup;
        if (!lookup.Covers(order.Firm))
            return scopes;

        scopes[0] = Book.ScopeOf(lookup.OfFirm(order.Firm));

        // A session that has moved to another firm leaves its trades behind.
        if (Book.ScopeOf(lookup.OfSession(order.Session)) is { } session && session.Firm == order.Firm)
            scopes[1] = session;
        if (lookup.HasAccounts(order.Firm))
            scopes[2] = AccountOf(order.Firm, attribution);
        return scopes;
    }

    // With Limit 1 off, the specialist's price stands in for it.
    private Price UpperLimitOf(Instrument instrument, Side side)
    {
        var rules = state.RulesOf(instrument);
        if (rules.Collar != Percent.Unlimited)
            return rules.Limits.High;
        var quoted = instrument.QuotePrice(state.Orders, side.Opposite());
        return quoted.Exists ? quoted : rules.Reference;
    }

    private RiskScope? AccountOf(ushort firm, int attribution)
    {
        ref var cached = ref _accounts[((uint)(attribution + firm) * Scatter) >> (32 - CachedAccountBits)];
        if (cached.Attribution != attribution || cached.Firm != firm)
        {
            var limits = Book.Lookup.OfAccount(firm, state.Ids.TextOf(attribution));
            cached = new CachedAccount(attribution, firm, Book.ScopeOf(limits));
        }

        return cached.Scope;
    }

    private void AddNew(in Order order)
    {
        var value = ValueOf(order, order.RiskPrice, order.Quantity);
        var key = new RepeatKey(order.Price, order.Quantity, order.Instrument, order.Side);
        foreach (var scope in ScopesOf(order, order.Attribution))
        {
            if (scope is null)
                continue;
            scope.Repeats.Add(key, state.Now.ElapsedUs);
            scope.Accepted.Add(default, state.Now.ElapsedUs);
            if (scope.CountState != CountState.Counted)
                continue;
            scope.AddOpen(order.Instrument, order.Side, value, sign: 1);
            if (scope.NeedsLook)
                Book.Touch(scope);
        }
    }

    private void AddOpen(in Order order, int sign)
    {
        if (!order.IsLive)
            return;
        var value = ValueOf(order, order.RiskPrice, order.Leaves);
        foreach (var scope in ScopesOf(order, order.Attribution))
        {
            if (scope is null || !Follows(scope, order.Handle <= Book.Progress.Orders))
                continue;
            scope.AddOpen(order.Instrument, order.Side, value, sign);
            if (sign > 0 && scope.NeedsLook)
                Book.Touch(scope);
        }
    }

    private void AddFill(in Order order, in Execution fill, int tradeIndex)
    {
        // Values in another currency are rounded, so what is left is valued afresh.
        var wasOpen = ValueOf(order, order.RiskPrice, order.Leaves);
        var isOpen = fill.Leaves == 0 ? 0 : ValueOf(order, order.RiskPrice, fill.Leaves);
        var traded = ValueOf(order, fill.LastPrice, fill.LastQuantity);
        int endedOrders = fill.Status.IsLive() ? 0 : 1;
        foreach (var scope in ScopesOf(order, order.Attribution))
        {
            if (scope is null)
                continue;
            bool followsOrder = Follows(scope, order.Handle <= Book.Progress.Orders);
            bool followsTrade = Follows(scope, tradeIndex < Book.Progress.Trades);
            if (followsOrder)
                scope.AddFill(order.Instrument, order.Side, endedOrders, wasOpen - isOpen, followsTrade ? traded : 0);
            else if (followsTrade)
                scope.AddTraded(order.Instrument, order.Side, traded, sign: 1);
            if ((followsOrder || followsTrade) && scope.NeedsLook)
                Book.Touch(scope);
        }
    }

    private void Count(CountProgress from, CountProgress to, HashSet<RiskScope> scopes)
    {
        if (scopes.Count == 0)
            return;
        for (int handle = from.Orders + 1; handle <= to.Orders; handle++)
        {
            if (state.Orders.IsLive(handle))
                CountOpen(state.Orders[handle], scopes);
        }

        for (int index = from.Trades; index < to.Trades; index++)
        {
            var trade = state.Trades[index];
            CountTraded(state.Orders.Read(trade.FirstOrder), trade.FirstAttribution, trade, scopes);
            CountTraded(state.Orders.Read(trade.SecondOrder), trade.SecondAttribution, trade, scopes);
        }
    }

    private void CountOpen(in Order order, HashSet<RiskScope> scopes)
    {
        foreach (var scope in ScopesOf(order))
        {
            if (scope is not null && scopes.Contains(scope))
                scope.AddOpen(order.Instrument, order.Side, ValueOf(order, order.RiskPrice, order.Leaves), sign: 1);
        }
    }

    private void CountTraded(in Order order, int attribution, in Trade trade, HashSet<RiskScope> scopes)
    {
        foreach (var scope in ScopesOf(order, attribution))
        {
            if (scope is not null && scopes.Contains(scope) && !trade.IsCancelled)
                scope.AddTraded(order.Instrument, order.Side, ValueOf(order, trade.Price, trade.Quantity), sign: 1);
        }
    }

    private readonly record struct CachedAccount(int Attribution, ushort Firm, RiskScope? Scope);
}
