using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.PreTrade;

/// <summary>Finds whether the operator has let an order pass MAX_QUANTITY, MAX_VALUE and RISK_LIMIT.</summary>
internal readonly struct Overrides(MarketState state)
{
    /// <param name="handle">The order that a replace names; or none.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Cover(in Request request, ReadOnlySpan<byte> text, int handle)
    {
        bool mayBeCovered = state.Risk.Overrides.Count > 0 || request.Kind == RequestKind.Replace;
        return mayBeCovered && IsCovered(request, text, handle);
    }

    private static bool IsWithin(RiskOverride granted, long quantity, Price price) =>
        quantity <= (granted.MaxQuantity ?? Listing.MaxQuantityLimit)
        && (granted.MaxValue is not { } most || price * quantity <= (Int128)(most * Price.UnitsPerWhole));

    private bool IsCovered(in Request request, ReadOnlySpan<byte> text, int handle)
    {
        if (request.Verdict.Precedes(RejectCode.MaxQuantity) || request.Kind == RequestKind.Cancel)
            return false;

        var instrument = state.Registry.Instruments[request.Instrument];
        bool isAuction = instrument.Segment == Segment.OrderDriven;
        var price = isAuction
            ? request.Price
            : state.RiskLedger.HighestPriceOf(instrument, request.Side, request.Price);
        foreach (var granted in state.Risk.Overrides)
        {
            bool isNamed = granted.IsFor(request.Session, request.Id.In(text));
            if (isNamed && state.Now.ElapsedUs < granted.UntilUs && IsWithin(granted, request.Quantity, price))
                return true;
        }

        return OnlyLowers(request, text, price, state.Orders[handle]);
    }

    // A move to another account would be new risk there.
    private bool OnlyLowers(in Request replace, ReadOnlySpan<byte> text, Price price, in Order order)
    {
        if (!order.Has(OrderFlags.Overridden))
            return false;
        var account = state.Risk.Lookup.FindAccount(replace.Attribution.In(text));
        bool keepsAccount = account.IsEmpty || account.SequenceEqual(state.AccountOf(order));
        if (Replacement.KeepsPriority(replace, order))
            return keepsAccount;

        bool leavesNoMore = price * (replace.Quantity - order.Filled) <= order.RiskPrice * order.Leaves;
        bool isNoLarger =
            replace.Quantity <= order.Quantity && price * replace.Quantity <= order.RiskPrice * order.Quantity;
        return keepsAccount && leavesNoMore && isNoLarger;
    }
}
