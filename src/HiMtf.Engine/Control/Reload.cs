using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.Control;

/// <summary>Puts a configuration in force. The constructor compares it with the last, away from the core.</summary>
/// <param name="inForce">The rulebook as it stood a moment ago; or null if there is none.</param>
internal sealed class Reload(VenueConfig config, Rulebook? inForce, SessionContexts contexts)
{
    // A longer edit is stored better as a whole rulebook, which is compressed.
    private const int MaxEditedRows = 10_000;

    private readonly RulebookEdit? _edit = inForce is null ? null : RulebookEdit.Between(inForce, config.Rulebook);

    public CommandResult Preview(VenueCore core) =>
        CommandFor(core) is { } command ? core.Market.Preview(command) : CommandResult.Done;

    public CommandResult Apply(VenueCore core)
    {
        var market = core.State.Market;
        var firmsBefore = market.Registry.Sessions.ConvertAll(session => session.Firm);
        var result = CommandFor(core) is { } command ? core.Execute(command) : CommandResult.Done;
        if (result.Status != CommandStatus.Done)
            return result;

        foreach (string note in result.Notes)
            core.Alert("hours-deferred", note);
        foreach (var (session, firmBefore) in market.Registry.Sessions.Zip(firmsBefore))
        {
            if (session.Firm != firmBefore)
                Withhold(core, session.Index);
        }

        core.Sessions.Adopt(config, core.Now.MarketUs);
        var sessions = market.Registry.Sessions.ConvertAll(session =>
            (
                session.Membership.CompId,
                session.Firm.Name,
                core.Sessions.NumbersOf(session.Index),
                core.Budgets[session.Index]
            )
        );
        core.Log.Cue(() => contexts.Adopt(sessions, config.Profiles));
        return result;
    }

    /// <returns>Null if the rulebook is the same.</returns>
    private Command? CommandFor(VenueCore core)
    {
        var market = core.State.Market;
        if (ReferenceEquals(market.LatestRulebook, config.Rulebook))
            return null;
        if (_edit is null || !CanEdit(market, _edit, core.Now.MarketUs))
            return new AdoptRulebook(config.Rulebook);
        return _edit.IsEmpty ? null : new EditRulebook(_edit);
    }

    private bool CanEdit(MarketState market, RulebookEdit edit, long marketUs) =>
        ReferenceEquals(market.LatestRulebook, inForce)
        && edit.Listings.Added.Length + edit.RiskLimits.Added.Length <= MaxEditedRows
        && InstrumentRules.AreSameUnder(market.Settings, config.Rulebook.Settings)
        && new HoursChange(market.Day, market.TimetableTimeOf(marketUs)).Allows(edit);

    private void Withhold(VenueCore core, ushort session)
    {
        core.Sessions.Withhold(session);
        core.Log.Cue(() =>
        {
            var writer = contexts.All.ElementAtOrDefault(session)?.Connection?.Writer;
            writer?.CloseIfBehind("it has moved to another firm, and had reports of the old one still to read");
        });
    }
}
