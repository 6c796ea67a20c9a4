using HiMtf.Market.Risk;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>
/// Keeps a scope for each name that has a limit or a block. A change to one scope costs the same, however many others
/// there are.
/// </summary>
internal sealed class RiskScopes(MarketState state)
{
    private RiskBook Book => state.Risk;

    /// <summary>For a whole rulebook. The scopes that stay keep their order.</summary>
    public void PutAllInForce()
    {
        var ofFile = (state.Day.Rulebook.RiskLimits ?? []).ToLookup(limit => NameOf(limit.Scope));
        var unused = Book.Scopes.Where(scope => !ofFile.Contains(scope.Name) && IsKeptOnlyByFile(scope)).ToHashSet();
        Book.Touched.ForEach(scope => scope.IsTouched = false);
        Book.Touched.Clear();
        Book.Scopes.RemoveAll(unused.Contains);
        foreach (var scope in unused)
            Forget(scope);
        foreach (var limits in ofFile)
            FindOrAdd(limits.Key);

        foreach (var (index, scope) in Book.Scopes.Index())
            Attach(scope, index, InForce(scope, ofFile[scope.Name]));
        EndChange();
    }

    public void EditFile(IEnumerable<RiskLimit> removed, RiskLimit[] added)
    {
        var ofFile = added.ToLookup(limit => NameOf(limit.Scope));
        foreach (var name in removed.Concat(added).Select(limit => NameOf(limit.Scope)).Distinct())
            Update(FindOrAdd(name), ofFile[name]);
        EndChange();
    }

    public void SetOwnLimits(OwnLimits own)
    {
        var scope = Keep(own);
        var ofFile = scope.Limits.All.Where(limit => limit.Source == LimitSource.VenueFile);
        Update(scope, ofFile.Select(limit => limit.Terms));
        EndChange();
    }

    /// <summary>Notes an owner's limits in their scope, without putting them in force.</summary>
    public RiskScope Keep(OwnLimits own)
    {
        var scope = FindOrAdd(own.Scope);
        var others = scope.Own.Where(old => old.IsVenues != own.IsVenues);
        scope.Own = [.. own.Limits.Length > 0 ? others.Append(own) : others];
        Book.Note(scope);
        return scope;
    }

    public void OnNewMembers()
    {
        Book.Lookup.Resize(state.Registry.Firms.Count, state.Registry.Sessions.Count);
        var names = state.Registry.Sessions.Select(each => new RiskScopeName(each.Firm.Name, each.Membership.CompId));
        var attached = state.Registry.Sessions.Select(each => Book.ScopeOf(Book.Lookup.OfSession(each.Index)));
        var scopes = attached.Concat(names.Select(Book.ByName.GetValueOrDefault)).OfType<RiskScope>().Distinct();
        foreach (var scope in scopes.Where(scope => scope.Session != SessionOf(scope)).ToList())
            Attach(scope, scope.Limits.Scope, scope.Limits.All);
    }

    public RiskScope FindOrAdd(RiskScopeName name)
    {
        if (Book.ByName.TryGetValue(name, out var scope))
            return scope;

        scope = new RiskScope(name, state.Registry.FindFirm(name.Firm)!.Index);
        scope.SetLimits(new ScopeLimits(Book.Scopes.Count, []));
        Book.Scopes.Add(scope);
        Book.ByName.Add(name, scope);
        Book.Waiting.Add(scope);
        Book.Lookup.Resize(state.Registry.Firms.Count, state.Registry.Sessions.Count);
        Book.Lookup.Add(scope);
        Book.ExpectBlock(scope, Book.Lookup.CountScopes(scope.Firm));
        return scope;
    }

    /// <summary>Forgets a scope's figures, which the next count then makes up.</summary>
    public void AwaitCount(RiskScope scope)
    {
        scope.ForgetFigures();
        scope.CountState = CountState.Waiting;
        Book.Counting.Remove(scope);
        Book.Waiting.Add(scope);
    }

    /// <summary>Scopes that come during a count wait for the next, so no firm can keep one from ending.</summary>
    public void BeginNextCount()
    {
        if (Book.IsCounting)
            return;
        Book.Progress = default;
        Book.CountsBegun++;
        foreach (var scope in Book.Waiting)
            scope.CountState = CountState.Counting;
        Book.Counting.UnionWith(Book.Waiting);
        Book.Waiting.Clear();
    }

    private static bool IsKeptOnlyByFile(RiskScope scope) => scope.Own.Length == 0 && scope.BlockedBy == BlockedBy.None;

    // A firm keeps the spelling under which it was first listed.
    private RiskScopeName NameOf(RiskScopeName name) => name with { Firm = state.Registry.FindFirm(name.Firm)!.Name };

    private LimitInForce[] InForce(RiskScope scope, IEnumerable<RiskLimit> ofFile) =>
        [
            .. ofFile.Select(limit => InForce(limit, LimitSource.VenueFile)),
            .. from own in scope.Own
            from limit in own.Limits
            select InForce(limit, own.IsVenues ? LimitSource.VenueOperator : LimitSource.Firm),
        ];

    private LimitInForce InForce(RiskLimit limit, LimitSource source) =>
        new(limit, source, [.. (limit.Isins ?? []).Select(isin => state.Registry.FindInstrument(isin)!.Index)]);

    private void Update(RiskScope scope, IEnumerable<RiskLimit> ofFile)
    {
        int index = scope.Limits.Scope;
        var limits = InForce(scope, ofFile);
        if (limits.Length > 0 || scope.BlockedBy != BlockedBy.None)
        {
            Attach(scope, index, limits);
            return;
        }

        // The last takes its index, so that no other moves.
        var last = Book.Scopes[^1];
        Book.Scopes[index] = last;
        Book.Scopes.RemoveAt(Book.Scopes.Count - 1);
        Forget(scope);
        if (last != scope)
            Attach(last, index, last.Limits.All);
    }

    private void Forget(RiskScope scope)
    {
        if (scope.IsTouched)
            Book.Touched.Remove(scope);
        Book.ByName.Remove(scope.Name);
        Book.Counting.Remove(scope);
        Book.Waiting.Remove(scope);
        Book.Lookup.Remove(scope);
        state.RiskLedger.Forget(scope);
        scope.Dispose();
    }

    private ushort? SessionOf(RiskScope scope)
    {
        var session = scope.Name.CompId is { } compId ? state.Registry.FindSession(compId) : null;
        return session?.Firm.Index == scope.Firm ? session.Index : null;
    }

    private void Attach(RiskScope scope, int index, LimitInForce[] limits)
    {
        // While its session was another firm's, it followed nothing.
        ushort? session = SessionOf(scope);
        if (scope.Session is null && session is not null)
            AwaitCount(scope);
        Book.Lookup.ForgetSession(scope);
        scope.Session = session;
        scope.SetLimits(new ScopeLimits(index, limits));
        Book.Lookup.Update(scope);
        Book.Touch(scope);
        Book.LimitsAwaitingCount += scope.CountState == CountState.Counted ? 0 : 1;
    }

    private void EndChange()
    {
        Book.Lookup.Resize(state.Registry.Firms.Count, state.Registry.Sessions.Count);
        Book.Touched.EnsureCapacity(Book.Scopes.Count);
        state.RiskLedger.ForgetAccounts();
        BeginNextCount();
    }
}
