using HiMtf.Market.Orders;

namespace HiMtf.Engine.Translation;

/// <summary>OrdRejReason(103).</summary>
internal enum OrdRejReason
{
    ExchangeOption = 0,
    UnknownSymbol = 1,
    ExchangeClosed = 2,
    ExceedsLimit = 3,
    UnknownOrder = 5,
    DuplicateOrder = 6,
    StaleOrder = 8,
    UnsupportedCharacteristic = 11,
    IncorrectQuantity = 13,
    Other = 99,
}

/// <summary>CxlRejReason(102).</summary>
internal enum CxlRejReason
{
    TooLate = 0,
    UnknownOrder = 1,
    ExchangeOption = 2,
    DuplicateClOrdId = 6,
    Other = 99,
}

/// <summary>
/// MassCancelRejectReason(532). The standard makes it one character and then gives "other" the value 99, which stock
/// engines refuse.
/// </summary>
internal enum MassCancelRejectReason
{
    NotSupported = 0,
    UnknownSecurity = 1,
    InvalidTradingSession = 6,
}

/// <summary>QuoteEntryRejectReason(368), and QuoteRejectReason(300) too.</summary>
internal enum QuoteEntryRejectReason
{
    UnknownSymbol = 1,
    ExchangeClosed = 2,
    ExceedsLimit = 3,
    TooLate = 4,
    DuplicateQuote = 6,
    InvalidSpread = 7,
    InvalidPrice = 8,
    NotAuthorized = 9,
}

/// <summary>The standard's nearest reason for each of the market's reject codes, in each kind of answer.</summary>
internal static class RejectReasons
{
    public static OrdRejReason ForOrder(RejectCode code) =>
        code switch
        {
            RejectCode.NotPermitted or RejectCode.RiskBlocked => OrdRejReason.ExchangeOption,
            RejectCode.UnknownInstrument => OrdRejReason.UnknownSymbol,
            RejectCode.MarketClosed or RejectCode.Halted => OrdRejReason.ExchangeClosed,
            RejectCode.MaxQuantity or RejectCode.MaxValue or RejectCode.RiskLimit => OrdRejReason.ExceedsLimit,
            RejectCode.UnknownOrder => OrdRejReason.UnknownOrder,
            RejectCode.DuplicateOrder => OrdRejReason.DuplicateOrder,
            RejectCode.Stale => OrdRejReason.StaleOrder,
            RejectCode.OrderType or RejectCode.Validity => OrdRejReason.UnsupportedCharacteristic,
            RejectCode.Lot => OrdRejReason.IncorrectQuantity,
            _ => OrdRejReason.Other,
        };

    public static CxlRejReason ForCancel(RejectCode code) =>
        code switch
        {
            RejectCode.TooLate => CxlRejReason.TooLate,
            RejectCode.UnknownOrder => CxlRejReason.UnknownOrder,
            RejectCode.NotPermitted or RejectCode.NotModifiable or RejectCode.RiskBlocked =>
                CxlRejReason.ExchangeOption,
            RejectCode.MarketClosed or RejectCode.Halted => CxlRejReason.ExchangeOption,
            RejectCode.DuplicateOrder => CxlRejReason.DuplicateClOrdId,
            _ => CxlRejReason.Other,
        };

    public static MassCancelRejectReason ForMassCancel(RejectCode code) =>
        code switch
        {
            RejectCode.MarketClosed => MassCancelRejectReason.InvalidTradingSession,
            RejectCode.UnknownInstrument => MassCancelRejectReason.UnknownSecurity,
            _ => MassCancelRejectReason.NotSupported,
        };

    public static QuoteEntryRejectReason ForQuoteEntry(RejectCode code) =>
        code switch
        {
            RejectCode.UnknownInstrument => QuoteEntryRejectReason.UnknownSymbol,
            RejectCode.MarketClosed => QuoteEntryRejectReason.ExchangeClosed,
            RejectCode.Stale => QuoteEntryRejectReason.TooLate,
            RejectCode.DuplicateOrder => QuoteEntryRejectReason.DuplicateQuote,
            RejectCode.Spread => QuoteEntryRejectReason.InvalidSpread,
            RejectCode.OrderType or RejectCode.Tick or RejectCode.PriceCollar => QuoteEntryRejectReason.InvalidPrice,
            RejectCode.NotPermitted or RejectCode.RiskBlocked => QuoteEntryRejectReason.NotAuthorized,
            _ => QuoteEntryRejectReason.ExceedsLimit,
        };
}
