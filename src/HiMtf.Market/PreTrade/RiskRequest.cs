using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.PreTrade;

/// <summary>An order, or a side of a quote, as the risk limits see it.</summary>
/// <param name="Side">Buy or sell.</param>
/// <param name="Price">The price at which it counts in the running figures.</param>
/// <param name="OrderValuePrice">The price at which it counts for max_order_value.</param>
/// <param name="Quantity">Zero for a side that a quote leaves out.</param>
/// <param name="Filled">How much of that has traded already.</param>
/// <param name="Replaces">The live order or side in whose place it comes; or none.</param>
internal readonly record struct RiskLeg(
    Side Side,
    Price Price,
    Price OrderValuePrice,
    long Quantity,
    long Filled,
    int Replaces
)
{
    public long Leaves => Math.Max(0, Quantity - Filled);

    /// <inheritdoc cref="Commitment.AddsRiskTo"/>
    public bool AddsRisk { get; init; }

    /// <inheritdoc cref="Commitment.CountsAsOrderAfter"/>
    public bool CountsAsOrder { get; init; }
}

/// <summary>What a request would do to one scope, if all of it stayed open.</summary>
internal struct RiskChange
{
    public RiskFigures Added;

    /// <summary>What the replaced order or sides count for now.</summary>
    public RiskFigures Replaced;

    /// <summary>The largest quantity that is new or has grown; or 0.</summary>
    public long GrownQuantity;

    /// <summary>Likewise for the value of one order.</summary>
    public Int128 GrownValue;

    /// <summary>It would bring a value limit nearer, at any rate to the euro.</summary>
    public bool GrowsInValue;

    /// <summary>A block or a restriction refuses it.</summary>
    public bool AddsRisk;

    /// <summary>By how much it would raise a running figure.</summary>
    public readonly Int128 RiseOf(RiskMeasure measure) => Added.Of(measure) - Replaced.Of(measure);
}

/// <summary>An order, a replace or a quote, ready to be held against each of its scopes.</summary>
internal struct RiskRequest
{
    public OrderScopes Scopes;

    /// <summary>The scope of an account that it would move an order or a quote out of.</summary>
    public RiskScope? AccountLeft;
    public Instrument Instrument;
    public InstrumentRules Rules;

    /// <summary>To the euro; no price if there is none.</summary>
    public Price Rate;

    public RiskLeg First;

    /// <summary>The offer of a quote. For an order it is empty.</summary>
    public RiskLeg Second;

    /// <summary>Only for a new order.</summary>
    public RepeatKey? Repeat;

    public readonly bool IsQuote => Second.Side != Side.None;

    /// <summary>How many orders it makes, for max_orders_per_second.</summary>
    public readonly int OrderCount => (First.CountsAsOrder ? 1 : 0) + (Second.CountsAsOrder ? 1 : 0);

    public readonly bool HasListedAccount => Scopes[2] is { Limits.All.Length: > 0 };

    /// <param name="handle">The order that a replace names.</param>
    public static RiskRequest Of(in Request request, ReadOnlySpan<byte> text, int handle, MarketState state)
    {
        // A replace that gives no account keeps the order's.
        var lookup = state.Risk.Lookup;
        var attribution = request.Attribution.In(text);
        if (lookup.FindAccount(attribution).IsEmpty)
            attribution = state.Ids.TextOf(state.Orders[handle].Attribution);

        var instrument = state.Registry.Instruments[request.Instrument];
        var rules = state.RulesOf(instrument);
        var result = new RiskRequest
        {
            Scopes = ScopesOf(request, attribution, state),
            Instrument = instrument,
            Rules = rules,
            Rate = rules.EurRate,
        };
        if (request.IsQuoting)
            result.TakeQuote(request, lookup.FindAccount(attribution), state);
        else
            result.TakeOrder(request, lookup.FindAccount(attribution), handle, state);
        return result;
    }

    public readonly RiskChange ChangeTo(RiskScope scope, MarketState state)
    {
        RiskChange change = default;
        AddLeg(First, scope, state, ref change);
        if (IsQuote)
            AddLeg(Second, scope, state, ref change);
        return change;
    }

    private static OrderScopes ScopesOf(in Request request, ReadOnlySpan<byte> attribution, MarketState state)
    {
        var lookup = state.Risk.Lookup;
        ushort firm = state.Registry.Sessions[request.Session].Firm.Index;
        OrderScopes scopes = default;
        scopes[0] = state.Risk.ScopeOf(lookup.OfFirm(firm));
        scopes[1] = state.Risk.ScopeOf(lookup.OfSession(request.Session));
        scopes[2] = state.Risk.ScopeOf(lookup.OfAccount(firm, attribution));
        return scopes;
    }

    private static RiskLeg Compared(RiskLeg leg, in Commitment now, MarketState state)
    {
        var before =
            leg.Replaces == OrderStore.None ? default : state.RiskLedger.CommitmentOf(state.Orders[leg.Replaces]);
        return leg with { AddsRisk = now.AddsRiskTo(before), CountsAsOrder = now.CountsAsOrderAfter(before) };
    }

    private void TakeOrder(in Request order, ReadOnlySpan<byte> account, int handle, MarketState state)
    {
        ref readonly var old = ref state.Orders[handle];
        bool isReplace = order.Kind == RequestKind.Replace;
        bool keepsValue = isReplace && Replacement.KeepsPriority(order, old);
        var price = keepsValue ? old.RiskPrice : state.RiskLedger.HighestPriceOf(Instrument, order.Side, order.Price);
        var valuePrice = Rules.PriceForOrderValue(
            order.Side,
            Rules.Segment == Segment.OrderDriven ? order.Price : price
        );

        var leg = new RiskLeg(order.Side, price, valuePrice, order.Quantity, old.Filled, handle);
        long expiry = Expiry.Of(order, Rules.Segment);
        First = Compared(leg, new(order.Side, order.Price, leg.Leaves, order.Validity, expiry, account, Rules), state);
        NoteAccountLeft(handle, state);
        if (isReplace)
            Rate = state.Risk.Rates[old.Rate];
        else
            Repeat = new RepeatKey(order.Price, order.Quantity, order.Instrument, order.Side);
    }

    private void TakeQuote(in Request quote, ReadOnlySpan<byte> account, MarketState state)
    {
        First = LegOfQuote(quote, Side.Buy, account, state);
        Second = LegOfQuote(quote, Side.Sell, account, state);
        NoteAccountLeft(Instrument.LiveQuoteSide(state.Orders), state);
    }

    private readonly RiskLeg LegOfQuote(in Request quote, Side side, ReadOnlySpan<byte> account, MarketState state)
    {
        var order = quote.HasSide(side) ? quote.SideAsOrder(side) : default;
        var price = side == Side.Sell ? Price.Higher(order.Price, BestBidBesidesQuote(state)) : order.Price;
        int last = Instrument.Quote.SideOf(side);
        int replaced = state.Orders.IsLive(last) ? last : OrderStore.None;

        var leg = new RiskLeg(side, price, Rules.PriceForOrderValue(side, price), order.Quantity, Filled: 0, replaced);
        long expiry = Expiry.Of(quote, Rules.Segment);
        return Compared(leg, new(side, order.Price, order.Quantity, quote.Validity, expiry, account, Rules), state);
    }

    // A new offer cannot meet the bid that goes as it comes.
    private readonly Price BestBidBesidesQuote(MarketState state)
    {
        ref readonly var bids = ref Instrument.Bids;
        int quoted = Instrument.Quote.Bid;
        bool isQuoteAlone =
            state.Orders.IsLive(quoted) && bids.Best.Orders is { Count: 1 } best && best.First == quoted;
        if (!isQuoteAlone)
            return bids.BestPrice;
        return bids.Depth > 1 ? bids[1].Price : default;
    }

    private void NoteAccountLeft(int replaced, MarketState state)
    {
        if (replaced == OrderStore.None || First.Leaves + Second.Leaves == 0)
            return;
        var account = state.RiskLedger.ScopesOf(state.Orders[replaced])[2];
        AccountLeft = account == Scopes[2] ? null : account;
    }

    private readonly void AddLeg(in RiskLeg leg, RiskScope scope, MarketState state, ref RiskChange change)
    {
        // What the scope has not been counting is new to it.
        bool replacesOwn =
            leg.Replaces != OrderStore.None && state.RiskLedger.ScopesOf(state.Orders[leg.Replaces]).Contains(scope);
        ref readonly var old = ref state.Orders[replacesOwn ? leg.Replaces : OrderStore.None];
        if (replacesOwn)
            change.Replaced.AddOpen(leg.Side, 1, state.RiskLedger.ValueOf(old, old.RiskPrice, old.Leaves));
        if (leg.Leaves == 0)
            return;

        change.Added.AddOpen(leg.Side, 1, EuroRates.ToEuro(leg.Price * leg.Leaves, Rate));
        var value = leg.OrderValuePrice * leg.Quantity;
        var oldValue = Rules.PriceForOrderValue(leg.Side, old.RiskPrice) * old.Quantity;
        if (leg.Quantity > old.Quantity)
            change.GrownQuantity = Math.Max(change.GrownQuantity, leg.Quantity);
        if (value > oldValue)
            change.GrownValue = Int128.Max(change.GrownValue, EuroRates.ToEuro(value, Rate));
        bool leavesMore = leg.Leaves > old.Leaves || leg.Price * leg.Leaves > old.RiskPrice * old.Leaves;
        change.GrowsInValue |= leavesMore || value > oldValue;
        change.AddsRisk |= leg.AddsRisk || !replacesOwn;
    }
}
