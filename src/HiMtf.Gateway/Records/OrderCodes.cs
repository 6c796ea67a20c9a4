using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Records;

/// <summary>The venue's terms in the codes of RTS 24. A refused order can have any FIX value.</summary>
internal static class OrderCodes
{
    public static string EventOf(in Execution execution) =>
        execution.Type switch
        {
            ExecType.New => "NEWO",
            ExecType.Replaced when execution.Has(ExecutionFlags.ByVenue) => "REMA",
            ExecType.Replaced => "REME",
            ExecType.Rejected => "REMO",
            ExecType.Expired => "EXPI",
            ExecType.Trade when execution.Status == OrderStatus.Filled => "FILL",
            ExecType.Trade => "PARF",
            ExecType.TradeCancelled => "REMH",
            _ when execution.Has(ExecutionFlags.Requested) => "CAME",
            _ when execution.Validity.IsImmediate() && !execution.Has(ExecutionFlags.ByVenue) => "EXPI",
            _ => "CAMO",
        };

    public static string ValidityOf(in Execution execution, Segment? segment) =>
        execution.Validity switch
        {
            Validity.Day when segment == Segment.OrderDriven => "GTSV",
            Validity.Day => "DAVY",
            Validity.GoodTillCancel => "GTCV",
            Validity.ImmediateOrCancel => "IOCV",
            Validity.FillOrKill => "FOKV",
            Validity.Dated when segment == Segment.HiCert => "GTTV",
            Validity.Dated => "GTDV",
            _ => "",
        };

    public static string TypeOf(in Execution execution) =>
        (char)execution.OrderType switch
        {
            _ when execution.Has(ExecutionFlags.Quote) => "quote",
            '1' => "market",
            '2' => "limit",
            '3' => "stop",
            '4' => "stop-limit",
            'K' => "market-to-limit",
            _ => "other",
        };

    public static string ClassOf(in Execution execution) => (char)execution.OrderType is '3' or '4' ? "STOP" : "LMTO";

    // FIX also has buy minus (3), sell plus (4) and two kinds of short sale.
    public static string SideOf(in Execution execution) =>
        (char)execution.Side switch
        {
            '1' or '3' => "BUYI",
            '2' or '4' or '5' or '6' => "SELL",
            _ => "",
        };

    public static string StatusOf(in Execution execution)
    {
        if (!execution.Status.IsLive())
            return "INAC";
        return execution.Has(ExecutionFlags.Quote) ? "FIRM" : "ACTI";
    }

    public static string LiquidityOf(in Execution execution)
    {
        if (execution.Has(ExecutionFlags.AddedLiquidity))
            return "PASV";
        return execution.Has(ExecutionFlags.RemovedLiquidity) ? "AGRE" : "";
    }
}
