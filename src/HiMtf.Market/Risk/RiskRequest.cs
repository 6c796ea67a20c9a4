using HiMtf.Market.Exposure;
using HiMtf.Market.Instruments;
using HiMtf.Market.Orders;
using HiMtf.Market.Prices;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Risk;

/// <summary>An order, or a side of a quote, as the risk limits see it.</summary>
/// <param name="Side">Buy or sell.</param>
/// <param name="Price">The price at which it counts.</param>
/// <param name="Quantity">Zero for a side that a quote leaves out.</param>
/// <param name="Filled">How much of that has traded already.</param>
/// <param name="Replaces">The live order or side in whose place it comes; or none.</param>
internal readonly record struct RiskLeg(Side Side, Price Price, long Quantity, long Filled, int Replaces)
{
    public long Leaves => Math.Max(0, Quantity - Filled);
}

/// <summary>What a request would do to one scope, if all of it rested at its limit.</summary>
internal struct RiskChange
{
    public RiskFigures Added;

    /// <summary>What the replaced order or sides count for now.</summary>
    public RiskFigures Replaced;

    /// <summary>The largest quantity that is new or has grown; or 0.</summary>
    public long GrownQuantity;

    /// <summary>Likewise for the value of one order.</summary>
    public Int128 GrownValue;

    public bool AddsRisk;

    /// <summary>By how much it would raise a running figure.</summary>
    public readonly Int128 RiseOf(RiskMeasure measure) => Added.Of(measure) - Replaced.Of(measure);
}

/// <summary>An order, a replace or a quote, ready to be held against each of its scopes.</summary>
internal struct RiskRequest
{
    public OrderScopes Scopes;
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

    /// <param name="handle">The order that a replace names.</param>
    public static RiskRequest Of(in Request request, ReadOnlySpan<byte> text, int handle, MarketState state)
    {
        var instrument = state.Registry.Instruments[request.Instrument];
        var rules = state.RulesOf(instrument);
        var result = new RiskRequest
        {
            Scopes = ScopesOf(request, text, handle, state),
            Instrument = instrument,
            Rules = rules,
            Rate = rules.EurRate,
        };
        if (request.IsQuoting)
        {
            result.First = LegOfQuote(request, Side.Buy, instrument, state);
            result.Second = LegOfQuote(request, Side.Sell, instrument, state);
            return result;
        }

        ref readonly var old = ref state.Orders[handle];
        bool hasLimit = request.Type == OrderType.Limit;
        var price = hasLimit ? request.Price : state.RiskLedger.HighestPriceOf(instrument, request.Side);
        result.First = new RiskLeg(request.Side, price, request.Quantity, old.Filled, handle);
        if (request.Kind == RequestKind.NewOrder)
            result.Repeat = new RepeatKey(request.Price, request.Quantity, request.Instrument, request.Side);
        else
            result.Rate = state.Risk.Rates[old.Rate];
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

    private static OrderScopes ScopesOf(in Request request, ReadOnlySpan<byte> text, int handle, MarketState state)
    {
        // A replace that gives no account keeps the order's.
        var lookup = state.Risk.Lookup;
        var attribution = request.Attribution.In(text);
        if (lookup.FindAccount(attribution).IsEmpty)
            attribution = state.Ids.TextOf(state.Orders[handle].Attribution);

        ushort firm = state.Registry.Sessions[request.Session].Firm.Index;
        OrderScopes scopes = default;
        scopes[0] = state.Risk.ScopeOf(lookup.OfFirm(firm));
        scopes[1] = state.Risk.ScopeOf(lookup.OfSession(request.Session));
        scopes[2] = state.Risk.ScopeOf(lookup.OfAccount(firm, attribution));
        return scopes;
    }

    private static RiskLeg LegOfQuote(in Request quote, Side side, Instrument instrument, MarketState state)
    {
        var order = quote.HasSide(side) ? quote.SideAsOrder(side) : default;
        int last = instrument.Quote.SideOf(side);
        return new RiskLeg(
            side,
            order.Price,
            order.Quantity,
            Filled: 0,
            state.Orders.IsLive(last) ? last : OrderStore.None
        );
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
        var value = Rules.PriceForOrderValue(leg.Side, leg.Price) * leg.Quantity;
        var oldValue = Rules.PriceForOrderValue(leg.Side, old.RiskPrice) * old.Quantity;
        if (leg.Quantity > old.Quantity)
            change.GrownQuantity = Math.Max(change.GrownQuantity, leg.Quantity);
        if (value > oldValue)
            change.GrownValue = Int128.Max(change.GrownValue, EuroRates.ToEuro(value, Rate));
        bool leavesMore = leg.Leaves > old.Leaves || leg.Price * leg.Leaves > old.RiskPrice * old.Leaves;
        change.AddsRisk |= leavesMore || value > oldValue;
    }
}
