using HiMtf.Engine.Records;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Sessions;

internal enum ResetSchedule
{
    Never,
    Daily,

    /// <summary>On Sundays.</summary>
    Weekly,
}

/// <summary>What becomes of a message with a tag or a party role that the venue's dictionary lacks.</summary>
internal enum UnknownTags
{
    Reject,
    Ignore,
}

/// <summary>How one session speaks FIX. Unlike the rulebook, this is never journalled.</summary>
internal sealed record SessionProfile(string CompId)
{
    public Credentials Credentials { get; init; } = Credentials.None;

    public bool ResetOnLogon { get; init; }

    public ResetSchedule ResetSchedule { get; init; }

    /// <summary>Rome time, on the market clock.</summary>
    public TimeOnly ResetTime { get; init; }

    public SentFlags Dialect { get; init; }

    public UnknownTags UnknownTags { get; init; }

    /// <summary>The first scheduled reset later than a given instant.</summary>
    public long NextResetUs(long afterUs)
    {
        if (ResetSchedule == ResetSchedule.Never)
            return long.MaxValue;
        var date = RomeTime.DateOf(afterUs);
        while (!ResetsOn(date) || RomeTime.ToUs(date, ResetTime) <= afterUs)
            date = date.AddDays(1);
        return RomeTime.ToUs(date, ResetTime);
    }

    private bool ResetsOn(DateOnly date) => ResetSchedule != ResetSchedule.Weekly || date.DayOfWeek == DayOfWeek.Sunday;
}

/// <summary>What the configuration folder says, and a reload can change.</summary>
internal sealed record VenueConfig(Rulebook Rulebook, IReadOnlyDictionary<string, SessionProfile> Profiles);
