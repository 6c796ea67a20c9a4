using HiMtf.Engine.Connections;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Commands;

namespace HiMtf.Engine.Control;

/// <summary>What a reload does to the FIX sessions, which the market's own plan cannot know.</summary>
internal sealed class ReloadEffects
{
    private const int MaxWarnings = 20;

    private readonly VenueConfig _config;
    private readonly List<(SessionContext Session, string Cause)> _expelled = [];

    /// <summary>For the socket thread.</summary>
    public ReloadEffects(VenueConfig config, SessionContexts sessions)
    {
        _config = config;
        foreach (var session in sessions.All)
        {
            var credentials = config.Profiles.GetValueOrDefault(session.Identity.MemberCompId)?.Credentials;
            if (credentials is not null && session.Connection?.FindFault(credentials) is { } cause)
                _expelled.Add((session, cause));
        }
    }

    /// <summary>For the core's thread.</summary>
    /// <param name="reload">Previews the reload, or makes it.</param>
    public CommandResult AddTo(VenueState state, Func<CommandResult> reload)
    {
        var market = state.Market;
        var loggedOut = _expelled.Select(each => $"{each.Session.Identity.MemberCompId} is logged out: {each.Cause}.");
        string[] warnings = [.. loggedOut.Take(MaxWarnings), .. WarnOfUnread(state).Take(MaxWarnings)];
        var sessions = _expelled.Select(each => market.Registry.Sessions[each.Session.Index]);
        var lost = CancelledOrders.Sum(sessions.Select(market.OrdersLostAtDisconnect));

        var result = reload();
        if (result.Status != CommandStatus.Done)
            return result;
        return result with
        {
            Warnings = [.. warnings, .. result.Warnings],
            Cancelled = CancelledOrders.Sum(result.Cancelled, lost),
        };
    }

    private IEnumerable<string> WarnOfUnread(VenueState state)
    {
        var registry = state.Market.Registry;
        var firms = _config.Rulebook.Members.ToDictionary(member => member.CompId, member => member.Firm);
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
