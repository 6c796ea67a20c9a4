namespace HiMtf.Market;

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
}

/// <summary>Takes the market's outcomes, in order.</summary>
internal interface IOutcomeSink
{
    void Record(OutcomeKind kind, ReadOnlySpan<byte> outcome);

    /// <summary>The outcome just recorded is to be told to this session.</summary>
    /// <param name="session">Whom to tell.</param>
    /// <param name="isKept">It waits for a session that is away, and can be sent again.</param>
    /// <param name="attribution">That of the order or request, which starts with the route for its answers.</param>
    /// <param name="owner">For a drop copy, the session whose order it is about.</param>
    void Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner);
}
