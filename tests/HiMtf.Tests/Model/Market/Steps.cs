namespace HiMtf.Tests.Model;

/// <summary>One thing done to the market: a request, a command, a move of the clock, a reload or a restart.</summary>
internal abstract record Step;

/// <summary>The terms of an order. No price means market-to-limit. The validity is TimeInForce(59).</summary>
internal sealed record Ticket(string Isin, char Side, long Quantity, decimal? Price, char Validity, DateTime? Expiry)
{
    public string Account { get; init; }
}

internal sealed record Enter(string Session, string Id, Ticket Ticket) : Step;

internal sealed record Replace(string Session, string Id, string OrigId, Ticket Ticket) : Step;

internal sealed record Cancel(string Session, string Id, string OrigId, string Isin, char Side) : Step;

internal sealed record MassCancel(string Session, string Id, string Isin, char? Side) : Step;

internal sealed record Level(decimal Price, long Size);

internal sealed record Quote(string Session, string Id, string Isin, Level Bid, Level Offer) : Step
{
    public bool AsksFirst { get; init; }

    public DateTime? ValidUntil { get; init; }

    public string Account { get; init; }
}

internal sealed record CancelQuote(string Session, string Id, string Isin) : Step;

/// <summary>The session loses its line, and is back only after the venue has acted on that.</summary>
internal sealed record Disconnect(string Session) : Step;

internal sealed record Halt(string Isin, bool IsOn) : Step;

/// <summary>A halt of the whole segment.</summary>
internal sealed record HaltKind(Kind Kind, bool IsOn) : Step;

/// <summary>A cancel through the admin API, by the venue's operator unless a firm is named.</summary>
internal sealed record PullOrder(long Order, string ByFirm) : Step;

internal sealed record EndBreakerEarly(string Isin) : Step;

internal sealed record Suspend(string Firm, bool IsOn) : Step;

internal sealed record Exceptional(string Firm, bool IsOn) : Step;

internal sealed record SetReference(string Isin, decimal Price) : Step;

internal enum LimitName
{
    Collar,
    Limit2,
    Spread,
}

/// <summary>With no percentage, and not off, the limit goes back to the rulebook's.</summary>
internal sealed record SetLimit(string Isin, LimitName Name, decimal? Percent, bool IsOff) : Step;

internal sealed record CancelErrorTrade(long Trade, decimal FairPrice) : Step;

internal sealed record SetOwnLimit(Limit Limit, bool IsRemoved) : Step;

internal sealed record Release(string Firm, bool IsByFirm) : Step;

internal sealed record Override(string Firm, string Session, string Id, long MaxQuantity) : Step;

internal sealed record MoveClock(DateTime To) : Step;

internal sealed record Reload(int Variant) : Step;

internal sealed record CrashAndStart(DateTime At, int Variant) : Step;
