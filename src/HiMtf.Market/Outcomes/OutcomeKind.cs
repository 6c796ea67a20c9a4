namespace HiMtf.Market.Outcomes;

/// <summary>What the market can decide. The numbers are stored in the journal, and stay below 64.</summary>
internal enum OutcomeKind : byte
{
    Execution = 1,
    Refusal = 2,
    Placed = 3,
    StatusChanged = 4,
    TermsChanged = 5,
    FirmChanged = 6,
    TimetablePassed = 7,
    DayStarted = 8,
    RulebookAdopted = 9,
    PresenceChanged = 10,
    Quote = 11,

    /// <summary>Formats 1 and 2 only.</summary>
    MassQuote = 12,
    Rfe = 13,
    Notice = 14,
    OtrFigures = 15,
    CircumstancesChanged = 16,
    MassCancel = 17,
    IdsSkipped = 18,
    OrdersSelected = 19,

    /// <summary>Format 2 takes over from format 1.</summary>
    Upgraded = 20,
    Rested = 21,

    /// <summary>A rulebook that is to be adopted at midnight.</summary>
    RulebookDeferred = 22,

    /// <summary>Format 2 only, as is the next.</summary>
    ExpiryProgressed = 23,
    OwnRiskLimitsSet = 24,
    RiskCounted = 25,
    RiskBlockChanged = 26,
    RiskNewsChanged = 27,
    OverrideGranted = 28,
    OwnSuspensionChanged = 29,
    CancelDeferred = 30,
    SegmentHaltChanged = 31,

    /// <summary>A <c>RareOutcome</c>, which names its own kind.</summary>
    Rare = 32,
    MassQuoteAnswer = 33,
    SweepQueued = 34,
    SweepProgressed = 35,

    /// <summary>The rulebook in force changes by a few rows.</summary>
    RulebookEdited = 36,
}
