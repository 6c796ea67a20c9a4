using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>Applies a new rulebook, or an edit of the one in force. It decides nothing.</summary>
internal readonly struct RulebookChanges(MarketState state)
{
    public void Adopt(Rulebook rulebook, DateOnly date)
    {
        state.RiskLedger.CatchUpCounts();
        state.Registry.Adopt(rulebook.Listings);
        AdoptMembers(rulebook.Members);
        state.SetDay(rulebook, date);
        state.NextRulebook = null;
        state.RiskChanges.OnRulebook();
    }

    public void Apply(RulebookEdit edit)
    {
        state.RiskLedger.CatchUpCounts();
        var registry = state.Registry;
        var before = state.Day.Rulebook;
        var removed = edit.Listings.RemovedFrom(before.Listings).ToList();
        state.Day.Edit(edit.ApplyTo(before), removed, edit.Listings.Added);
        var edited = registry.Edit(removed, edit.Listings.Added);
        edited.ForEach(state.Rules.Forget);

        if (edit.Members is { } members)
        {
            int firmsBefore = registry.Firms.Count;
            AdoptMembers(members);
            if (registry.Firms.Count > firmsBefore)
                registry.FindSupportedBy(registry.Firms[firmsBefore..]).ForEach(state.Rules.Forget);
            state.RiskScopes.OnNewMembers();
        }

        state.RiskChanges.OnEdit(edited, edit.RiskLimits.RemovedFrom(before.RiskLimits ?? []), edit.RiskLimits.Added);
        state.NoteNewRules();
    }

    private void AdoptMembers(Membership[] members)
    {
        var sessions = state.Registry.Sessions;
        var firmsBefore = sessions.ConvertAll(session => session.Firm);
        state.Registry.Adopt(members);

        // An override belongs to the firm for which it was given.
        state.Risk.Overrides.RemoveAll(granted => sessions[granted.Session].Firm != firmsBefore[granted.Session]);
    }
}
