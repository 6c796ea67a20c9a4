namespace HiMtf.Tests.Model;

/// <summary>What took part in a step on one instrument. Faults hide where two of these meet.</summary>
[Flags]
internal enum Feature
{
    RfeWait = 1 << 0,
    Halt = 1 << 1,
    Breaker = 1 << 2,
    Replace = 1 << 3,
    Quote = 1 << 4,
    Ioc = 1 << 5,
    Fok = 1 << 6,
    MarketToLimit = 1 << 7,
    SelfTrade = 1 << 8,
    Expiry = 1 << 9,
    Cancel = 1 << 10,
    Disconnect = 1 << 11,
    KillSwitch = 1 << 12,
    Reload = 1 << 13,
    Restart = 1 << 14,
    OpenClose = 1 << 15,
    Auction = 1 << 16,
    ErrorTrade = 1 << 17,
    LimitChange = 1 << 18,
    SegmentHalt = 1 << 19,
    OperatorCancel = 1 << 20,
}
