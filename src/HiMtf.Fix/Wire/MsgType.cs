namespace HiMtf.Fix.Wire;

/// <summary>MsgType(35) as a number: its first character, and its second in the high byte.</summary>
internal enum MsgType : ushort
{
    Unknown = 0,
    Heartbeat = '0',
    TestRequest = '1',
    ResendRequest = '2',
    Reject = '3',
    SequenceReset = '4',
    Logout = '5',
    ExecutionReport = '8',
    OrderCancelReject = '9',
    Logon = 'A',
    News = 'B',
    NewOrderSingle = 'D',
    OrderCancelRequest = 'F',
    OrderCancelReplaceRequest = 'G',
    OrderStatusRequest = 'H',
    QuoteRequest = 'R',
    Quote = 'S',
    MarketDataRequest = 'V',
    MarketDataSnapshot = 'W',
    MarketDataIncrement = 'X',
    MarketDataRequestReject = 'Y',
    QuoteCancel = 'Z',
    MassQuoteAcknowledgement = 'b',
    SecurityStatusRequest = 'e',
    SecurityStatus = 'f',
    TradingSessionStatusRequest = 'g',
    TradingSessionStatus = 'h',
    MassQuote = 'i',
    BusinessMessageReject = 'j',
    OrderMassCancelRequest = 'q',
    OrderMassCancelReport = 'r',
    SecurityListRequest = 'x',
    SecurityList = 'y',
    OrderMassStatusRequest = 'A' | ('F' << 8),
    QuoteStatusReport = 'A' | ('I' << 8),
}

internal static class MsgTypes
{
    public static MsgType Parse(ReadOnlySpan<byte> value) =>
        value.Length switch
        {
            1 => (MsgType)value[0],
            2 when value[1] != 0 => (MsgType)(value[0] | (value[1] << 8)),
            _ => MsgType.Unknown,
        };
}
