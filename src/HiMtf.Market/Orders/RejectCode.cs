namespace HiMtf.Market.Orders;

/// <summary>
/// Why a request is refused. Where several apply, the lowest is the answer, except that a full day comes right after
/// throttle and duplicate. The numbers are stored, so a new code takes an unused one between its neighbours. It also
/// needs a name in <see cref="RejectCodes.Name"/>.
/// </summary>
internal enum RejectCode : byte
{
    None = 0,
    Throttle = 10,
    DuplicateOrder = 20,
    Stale = 25,
    NotPermitted = 30,
    UnknownInstrument = 40,
    UnknownOrder = 44,
    TooLate = 46,
    MarketClosed = 50,
    Halted = 60,
    NotModifiable = 65,
    OrderType = 70,
    Validity = 80,
    Lot = 90,
    Tick = 100,
    PriceCollar = 110,
    MaxQuantity = 120,
    MaxValue = 130,
    Spread = 140,
    RiskBlocked = 144,
    RiskLimit = 146,
    Capacity = 150,
}

internal static class RejectCodes
{
    /// <summary>The word that starts a reject's Text(58). fixspec/README.md lists them all, as a test checks.</summary>
    public static string Name(this RejectCode code) =>
        code switch
        {
            RejectCode.None => "OK",
            RejectCode.Throttle => "THROTTLE",
            RejectCode.DuplicateOrder => "DUPLICATE_ORDER",
            RejectCode.Stale => "STALE",
            RejectCode.NotPermitted => "NOT_PERMITTED",
            RejectCode.UnknownInstrument => "UNKNOWN_INSTRUMENT",
            RejectCode.UnknownOrder => "UNKNOWN_ORDER",
            RejectCode.TooLate => "TOO_LATE",
            RejectCode.MarketClosed => "MARKET_CLOSED",
            RejectCode.Halted => "HALTED",
            RejectCode.NotModifiable => "NOT_MODIFIABLE",
            RejectCode.OrderType => "ORDER_TYPE",
            RejectCode.Validity => "VALIDITY",
            RejectCode.Lot => "LOT",
            RejectCode.Tick => "TICK",
            RejectCode.PriceCollar => "PRICE_COLLAR",
            RejectCode.MaxQuantity => "MAX_QUANTITY",
            RejectCode.MaxValue => "MAX_VALUE",
            RejectCode.Spread => "SPREAD",
            RejectCode.RiskBlocked => "RISK_BLOCKED",
            RejectCode.RiskLimit => "RISK_LIMIT",
            RejectCode.Capacity => "CAPACITY",
            _ => "UNKNOWN",
        };

    /// <summary>Whether this code is a failure that is the answer ahead of <paramref name="other"/>.</summary>
    public static bool Precedes(this RejectCode code, RejectCode other) => code != RejectCode.None && code < other;

    /// <summary>Whether the ClOrdID is now used. A flood of requests must not fill the memory with its ids.</summary>
    public static bool UsesId(this RejectCode code) =>
        code is not (RejectCode.Throttle or RejectCode.DuplicateOrder or RejectCode.Capacity);
}
