using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;

namespace HiMtf.Market.PreTrade;

/// <summary>The one list of the checks on an order's terms. It finds the verdict, and later the words for it.</summary>
/// <remarks>
/// CONTRIBUTING.md says how to add one. The list is in the order of the codes' numbers.
///
/// A check sees new orders, replaces, and each side of a quote as a day order of the kind
/// <see cref="RequestKind.Quote"/>. A market-to-limit order has no price yet.
/// </remarks>
internal static class OrderChecks
{
    /// <summary>The code of the first check that fails; or none.</summary>
    public static RejectCode Check(in Request order, InstrumentRules rules)
    {
        var run = new CheckRun(in order, rules, reason: null);
        return PassesAll(ref run) ? RejectCode.None : run.FailedCode;
    }

    /// <summary>Adds the words of the first check that fails.</summary>
    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        var run = new CheckRun(in order, rules, reason);
        PassesAll(ref run);
        return reason;
    }

    // Inlined with CheckRun.Passes, so that Check compiles to direct calls with nothing left of the explaining.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool PassesAll(ref CheckRun run) =>
        run.Passes<OrderTypeCheck>()
        && run.Passes<InstructionCheck>()
        && run.Passes<ValidityCheck>()
        && run.Passes<LotCheck>()
        && run.Passes<TickCheck>()
        && run.Passes<PriceCollarCheck>()
        && run.Passes<MaxQuantityCheck>()
        && run.Passes<MaxValueCheck>();

    /// <summary>One order on its way through the list. Given a reason, the check that fails writes in it.</summary>
    private ref struct CheckRun(ref readonly Request order, InstrumentRules rules, Reason? reason)
    {
        private readonly ref readonly Request _order = ref order;

        public RejectCode FailedCode { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Passes<TCheck>()
            where TCheck : struct, IOrderCheck
        {
            if (TCheck.Passes(_order, rules))
                return true;
            FailedCode = TCheck.Code;
            if (reason is not null)
                TCheck.Explain(_order, rules, reason);
            return false;
        }
    }
}
