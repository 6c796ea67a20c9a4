using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>Judges what a new rulebook does to the sessions. What was a firm's stays that firm's.</summary>
internal sealed class SessionMoves(MarketState state, Membership[] members)
{
    private readonly Dictionary<string, Membership> _members = members.ToDictionary(member => member.CompId);

    // A session that was removed still has its last firm, so a move in two reloads is a move too.
    private IEnumerable<(MemberSession Session, string To)> Moves =>
        from session in state.Registry.Sessions
        let member = _members.GetValueOrDefault(session.Membership.CompId)
        where member is not null && state.Registry.FindFirm(member.Firm) != session.Firm
        select (session, member.Firm);

    public IEnumerable<string> FindFaults()
    {
        foreach (var session in state.Registry.Sessions.Where(session => session.Orders.Count > 0))
        {
            var old = session.Membership;
            if (!_members.TryGetValue(old.CompId, out var member) || member.Firm != old.Firm || member.Role != old.Role)
                yield return $"Session {old.CompId} has live orders, "
                    + "so it cannot be removed or given another firm or role.";
        }

        foreach (var (session, to) in Moves)
        {
            string refusal = $"so {session.Membership.CompId} cannot be moved from it to {to}.";
            if (session.Firm.Status.IsSuspended)
                yield return $"{session.Firm.Name} is suspended, {refusal} Resume it first.";
            else if (IsBlocked(session.Firm))
                yield return $"{session.Firm.Name} has a block, {refusal} Release it first.";
        }

        int added = _members.Keys.Count(compId => state.Registry.FindSession(compId) is null);
        if (state.Registry.Sessions.Count + added > Membership.MaxSessions)
            yield return $"A data folder holds at most {Membership.MaxSessions} sessions, "
                + "counting those that were removed.";
    }

    public IEnumerable<string> FindWarnings()
    {
        foreach (var (session, to) in Moves)
        {
            string compId = session.Membership.CompId;
            int left = CountLimitsLeft(session.Firm, compId);
            if (left > 0)
                yield return $"{compId} moves to {to}, and leaves behind the risk limits that were set for "
                    + $"{session.Firm.Name} in the console or the API: {left}. Set them for {to} if they should hold.";
        }
    }

    private bool IsBlocked(Firm firm) => state.Risk.BlockedOf(firm.Index).Count > 0;

    private int CountLimitsLeft(Firm firm, string compId) =>
        state
            .Risk.OwnLimitsOf(firm.Index)
            .Where(own => (own.Scope.CompId ?? compId) == compId)
            .Sum(own => own.Limits.Length);
}
