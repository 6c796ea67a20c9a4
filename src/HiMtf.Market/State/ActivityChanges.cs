using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;

namespace HiMtf.Market.State;

/// <summary>
/// Counts an execution towards its firm's order-to-trade ratio. Call it before the execution is applied.
/// </summary>
internal readonly struct ActivityChanges(MarketState state)
{
    private static bool IsCounted(in Execution cancel) =>
        cancel.Has(ExecutionFlags.Requested)
        || (cancel.Validity.IsImmediate() && !cancel.Has(ExecutionFlags.Uncounted));

    public void Count(in Execution execution)
    {
        if (execution.Type is ExecType.Rejected or ExecType.Expired or ExecType.Status)
            return;

        // Only a trade can be cancelled after its session has moved to another firm.
        ushort firm =
            execution.Type == ExecType.TradeCancelled
                ? state.Orders.WithId(execution.OrderId).Firm
                : state.Registry.Sessions[execution.Session].Firm.Index;
        ref var activity = ref state.Registry.Instruments[execution.Instrument].ActivityOf(firm);
        switch (execution.Type)
        {
            case ExecType.New:
                activity.CountOrder(execution.Quantity);
                break;
            case ExecType.Replaced:
                activity.CountOrder(state.Orders.WithId(execution.OrderId).Leaves);
                activity.CountOrder(execution.Leaves);
                break;
            case ExecType.Cancelled when IsCounted(execution):
                activity.CountOrder(execution.Quantity - execution.Filled);
                break;
            case ExecType.Trade or ExecType.TradeCancelled:
                activity.CountTrades(execution.Type == ExecType.Trade ? 1 : -1, execution.LastQuantity);
                break;
        }
    }
}
