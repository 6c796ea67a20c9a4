using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Records;

/// <summary>The columns of the order record.</summary>
internal static class OrderColumns
{
    public static readonly (string Name, Func<OrderRow, object?> ValueOf)[] All =
    [
        ("submitting_entity", row => row.Member.Lei ?? row.Member.Firm),
        ("direct_electronic_access", row => row.Details.IsDirectAccess),
        ("client_id", row => row.Details.Client),
        ("investment_decision", row => row.Details.DecisionMaker),
        ("execution_within_firm", row => row.Details.Executor),
        ("trading_capacity", row => row.Details.Capacity),
        ("liquidity_provision", row => row.Details.ProvidesLiquidity || row.Execution.Has(ExecutionFlags.Quote)),
        ("date_time", row => RecordSheet.Utc(row.Execution.TimeUs)),
        ("validity_period", row => OrderCodes.ValidityOf(row.Execution, row.Listing?.Segment)),
        ("order_restriction", row => row.IsAuction ? "VFAR" : null),
        ("validity_date_time", row => TimeOrNothing(row.ValidUntilUs)),
        ("priority_time_stamp", row => TimeOrNothing(row.Times.PriorityUs)),
        ("sequence_number", row => row.Sequence),
        ("segment_mic", row => row.Mic),
        ("order_book_code", row => row.Listing?.Symbol ?? row.Event.Isin),
        ("isin", row => row.Event.Isin),
        ("date_of_receipt", row => row.ReceivedOn),
        ("order_id", row => row.OrderId),
        ("event", row => OrderCodes.EventOf(row.Execution)),
        ("order_type", row => OrderCodes.TypeOf(row.Execution)),
        ("order_type_classification", row => OrderCodes.ClassOf(row.Execution)),
        ("limit_price", row => row.Execution.Price.ValueOrNull),
        ("transaction_price", row => row.IsTrade ? row.Execution.LastPrice.Value : null),
        ("price_currency", row => row.Listing?.Currency),
        ("price_notation", _ => "MONE"),
        ("buy_sell", row => OrderCodes.SideOf(row.Execution)),
        ("order_status", row => OrderCodes.StatusOf(row.Execution)),
        ("quantity_notation", _ => "UNIT"),
        ("initial_quantity", row => row.Quantity),
        ("remaining_quantity", row => row.Execution.Leaves),
        ("displayed_quantity", row => row.Execution.Leaves),
        ("traded_quantity", row => row.IsTrade ? row.Execution.LastQuantity : null),
        ("passive_or_aggressive", row => OrderCodes.LiquidityOf(row.Execution)),
        ("self_execution_prevention", row => row.Member.SelfTrade != SelfTrade.Allow),
        ("transaction_id", row => row.TradeId),
        ("trading_phase", row => row.Phase is { } phase ? Words.Of(phase) : null),
        ("session", row => row.Member.CompId),
        ("cl_ord_id", row => row.Event.ClOrdId),
        ("account", row => row.Details.Account),
        ("reason", row => row.Event.Reason),
        ("firm", row => row.Member.Firm),
        ("indicative_auction_price", row => row.Indicative.Price.ValueOrNull),
        ("indicative_auction_volume", row => row.Indicative.Volume == 0 ? null : row.Indicative.Volume),
        ("non_executing_broker", row => row.Details.Broker),
        ("event_id", row => row.EventId),
        // RTS 24 has these fields for what the venue does not offer.
        ("passive_only", _ => false),
        ("priority_size", Nothing),
        ("additional_limit_price", Nothing),
        ("stop_price", Nothing),
        ("pegged_limit_price", Nothing),
        ("currency_of_leg_2", Nothing),
        ("quantity_currency", Nothing),
        ("minimum_acceptable_quantity", Nothing),
        ("minimum_executable_size", Nothing),
        ("mes_first_execution_only", Nothing),
        ("strategy_linked_order_id", Nothing),
        ("routing_strategy", Nothing),
    ];

    private static object? Nothing(OrderRow row) => null;

    private static string? TimeOrNothing(long timeUs) => timeUs == 0 ? null : RecordSheet.Utc(timeUs);
}
