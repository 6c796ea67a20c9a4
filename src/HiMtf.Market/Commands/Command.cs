using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Reports;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>
/// Something that an operator asks of the market. It is journalled as JSON, so its properties' names are a stored
/// format. Its preview, its answer and its audit entry all come from its plan.
/// </summary>
[StoredKinds("command")]
internal abstract record Command
{
    /// <summary>Such a command is urgent, so neither a stale preview nor a stray property holds it up.</summary>
    public virtual bool OnlyStopsTrading() => false;

    /// <summary>As a person would say it.</summary>
    /// <param name="idPrefix">Comes before the number of an order or a trade.</param>
    public abstract string InWords(string idPrefix);

    /// <summary>Judges the command, and changes nothing.</summary>
    public abstract Plan PlanOn(MarketParts market);
}

/// <summary>What a command's plan may read, and what it may use to carry itself out.</summary>
internal sealed record MarketParts(
    MarketState State,
    Recorder Recorder,
    VenueCancels Cancels,
    WeeklyAuction Auction,
    ContinuousMatcher Matcher,
    TradingPauses Pauses,
    TradeReports Trades,
    Notices Notices
)
{
    /// <summary>The time by which trading hours are judged.</summary>
    public long NowUs => State.TimetableTimeOf(Recorder.TimeUs);

    public Plan WithFirm(string name, Func<Firm, Plan> plan) =>
        State.Registry.FindFirm(name) is { } firm ? plan(firm) : CommandResult.NotFound($"firm {name}");

    public Plan WithInstrument(string isin, Func<Instrument, Plan> plan) =>
        State.Registry.FindInstrument(isin) is { IsListed: true } instrument
            ? plan(instrument)
            : CommandResult.NotFound($"instrument {isin}");
}
