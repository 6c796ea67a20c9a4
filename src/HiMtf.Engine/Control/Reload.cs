using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Sessions;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.Control;

/// <summary>Puts a configuration in force. The constructor compares it with the last, away from the core.</summary>
/// <param name="inForce">The rulebook as it stood a moment ago; or null if there is none.</param>
internal class Reload(VenueConfig config, Rulebook? inForce) : Change
{
    // A longer edit is stored better as a whole rulebook, which is compressed.
    private const int MaxEditedRows = 10_000;

    private readonly RulebookEdit? _edit = inForce is null ? null : RulebookEdit.Between(inForce, config.Rulebook);
    private SessionContexts _contexts = null!;
    private Dictionary<string, string> _causeByExpelled = [];
    private Command?[] _commands = [];

    /// <summary>How the files differ, which only their reader can put in the words of their columns.</summary>
    public IReadOnlyList<ValueChange> Edits { get; init; } = [];

    public override string InWords(string idPrefix) => "Reload the configuration";

    public override void Look(SocketSide sockets, bool isPreview) => Look(sockets.Sessions);

    /// <summary>Finds the connections that the new credentials would not have let in.</summary>
    public void Look(SessionContexts sessions)
    {
        _contexts = sessions;
        _causeByExpelled = [];
        foreach (var session in _contexts.All)
        {
            string compId = session.Identity.MemberCompId;
            var credentials = config.Profiles.GetValueOrDefault(compId)?.Credentials;
            if (credentials is not null && session.Connection?.FindFault(credentials) is { } cause)
                _causeByExpelled[compId] = cause;
        }
    }

    public override Plan PlanOn(VenueCore core)
    {
        var command = CommandFor(core);
        var ofMarket = command is null ? CommandResult.Done : core.PlanFor(command);
        if (!ofMarket.IsDone)
            return ofMarket;

        var expelled = Array.FindAll(config.Rulebook.Members, member => _causeByExpelled.ContainsKey(member.CompId));
        var logouts = new CancelAtLogout(expelled);
        _commands = [command, logouts];
        var plan = new Plan(ofMarket.Result with { Changes = Edits }, () => Apply(ofMarket, core))
            .Warning(_causeByExpelled.Select(each => $"{each.Key} is logged out: {each.Value}.").Abridged())
            .Warning(WarnOfUnread(core.State).Abridged());
        return expelled.Length == 0 ? plan : plan.Then(core.PlanFor(logouts));
    }

    public override void Rehearse(MatchingCore copy, Moment now)
    {
        foreach (var command in _commands.OfType<Command>())
            copy.Execute(command);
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

    private void Apply(Plan ofMarket, VenueCore core)
    {
        var sessions = core.State.Market.Registry.Sessions;
        var firmsBefore = sessions.ConvertAll(session => session.Firm);
        ofMarket.CarryOut?.Invoke();

        foreach (string note in ofMarket.Result.Notes)
            core.Alert("hours-deferred", note);
        foreach (var (session, firmBefore) in sessions.Zip(firmsBefore))
        {
            if (session.Firm != firmBefore)
                Withhold(core, session.Index);
        }

        core.Sessions.Adopt(config, core.Now.MarketUs);
        var adopted = sessions.ConvertAll(session =>
            (
                session.Membership.CompId,
                session.Firm.Name,
                core.Sessions.NumbersOf(session.Index),
                core.Budgets[session.Index]
            )
        );
        core.Log.Cue(() => _contexts.Adopt(adopted, config.Profiles));
    }

    private void Withhold(VenueCore core, ushort session)
    {
        core.Sessions.Withhold(session);
        core.Log.Cue(() =>
        {
            var writer = _contexts.All.ElementAtOrDefault(session)?.Connection?.Writer;
            writer?.CloseIfBehind("it has moved to another firm, and had reports of the old one still to read");
        });
    }

    private IEnumerable<string> WarnOfUnread(VenueState state)
    {
        var registry = state.Market.Registry;
        var firms = config.Rulebook.Members.ToDictionary(member => member.CompId, member => member.Firm);
        foreach (var session in registry.Sessions)
        {
            long unread = state.LedgerOf(session.Index).UnreadCount;
            if (unread == 0)
                continue;
            string compId = session.Membership.CompId;
            string reports = $"reports of {session.Firm.Name} that it is not known to have read: {unread}.";
            if (!firms.TryGetValue(compId, out string? firm) && session.IsListed)
                yield return $"{compId} is removed, and the archive will not wait for the {reports}";
            else if (firm is not null && registry.FindFirm(firm) != session.Firm)
                yield return $"{compId} moves to {firm}, and will never be sent the {reports}";
        }
    }
}
