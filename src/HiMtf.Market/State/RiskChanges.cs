using HiMtf.Market.Exposure;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>Applies the outcomes that change risk limits, their blocks and their news. It decides nothing.</summary>
internal sealed class RiskChanges(MarketState state)
{
    private RiskBook Book => state.Risk;

    public void Apply(OutcomeKind kind, ReadOnlySpan<byte> outcome)
    {
        var reader = new RecordReader(outcome);
        switch (kind)
        {
            case OutcomeKind.OwnRiskLimitsSet:
                SetOwnLimits(StoredJson.Unpack<OwnLimits>(outcome));
                break;
            case OutcomeKind.RiskCounted:
                Count(reader.Read<CountProgress>());
                break;
            case OutcomeKind.RiskBlockChanged:
                var block = reader.Read<RiskBlockChanged>();
                Book.Scopes[block.Scope].BlockedBy = block.BlockedBy;
                break;
            case OutcomeKind.RiskNewsChanged:
                var news = reader.Read<RiskNewsChanged>();
                Book.Scopes[news.Scope].SetNews(news.Limit, news.News);
                break;
            case OutcomeKind.OverrideGranted:
                Grant(StoredJson.Unpack<RiskOverride>(outcome));
                break;
            case OutcomeKind.OwnSuspensionChanged:
                var suspension = reader.Read<OwnSuspension>();
                Book.SuspendedByThemselves.Remove(suspension.Firm);
                if (suspension.IsOwn)
                    Book.SuspendedByThemselves.Add(suspension.Firm);
                break;
            case OutcomeKind.CancelDeferred:
                state.Orders[reader.Read<CancelDeferred>().Handle].Flags |= OrderFlags.GoesAfterAuction;
                break;
        }
    }

    public void AddAlert(in Notice notice, ReadOnlySpan<byte> text)
    {
        var alert = new RiskAlert
        {
            TimeUs = notice.TimeUs,
            Firm = (ushort)notice.Firm,
            IsBreach = notice.Kind == NoticeKind.RiskBreach,
        };
        alert.SetText(text);
        Book.Keep(alert);
    }

    public void OnRulebook()
    {
        bool hasFirstRates = AssignRates();
        PutLimitsInForce();
        if (hasFirstRates && RateUnratedOrders())
            CountAllAgain();
    }

    /// <summary>The day's orders have just been replaced by those that are carried over.</summary>
    public void OnNewDay()
    {
        state.RiskLedger.ForgetAccounts();
        Book.Scopes.ForEach(scope => scope.StartDay());
        CountAllAgain();
    }

    /// <returns>Whether an instrument that had no rate now has one.</returns>
    public bool AssignRates()
    {
        bool hasFirstRates = false;
        foreach (var instrument in state.Registry.Instruments)
        {
            int rate = Book.Rates.IndexFor(instrument.Listing);
            hasFirstRates |= instrument.Rate == EuroRates.Unrated && rate != EuroRates.Unrated;
            instrument.Rate = rate;
        }

        return hasFirstRates;
    }

    public void Save(Stream stream)
    {
        RiskScopeName[] names = [.. Book.Scopes.Select(scope => scope.Name)];
        stream.PutJson(new Stored(names, Book.OwnLimits, Book.Overrides, [.. Book.SuspendedByThemselves]));
        Book.Rates.Save(stream);
        Book.Scopes.ForEach(scope => scope.Save(stream));
        stream.Put(Book.Progress);
        stream.PutAll<RiskAlert>(Book.Alerts.Items);
    }

    public void Load(Stream stream)
    {
        var book = Book;
        var stored = stream.TakeJson<Stored>();
        book.OwnLimits.AddRange(stored.OwnLimits);
        book.Overrides.AddRange(stored.Overrides);
        book.SuspendedByThemselves.UnionWith(stored.SuspendedByThemselves);
        book.Rates.Load(stream);
        AssignRates();

        book.Scopes.AddRange(stored.Scopes.Select(NewScope));
        AttachLimits(LimitsByScope());
        book.Scopes.ForEach(scope => scope.Load(stream));
        book.Progress = stream.Take<CountProgress>();
        book.IsCounting = book.Scopes.Exists(scope => scope.CountState != CountState.Counted);
        stream.TakeAll(ref book.Alerts);
    }

    // A firm can ask for this often, so other scopes' limits are not worked out again.
    private void SetOwnLimits(OwnLimits own)
    {
        Book.OwnLimits.RemoveAll(old => old.Scope == own.Scope && old.IsVenues == own.IsVenues);
        if (own.Limits.Length > 0)
            Book.OwnLimits.Add(own);

        if (!Book.Scopes.Exists(scope => scope.Name == own.Scope))
            Book.Scopes.Add(NewScope(own.Scope));
        int changed = Book.Scopes.FindIndex(scope => scope.Name == own.Scope);
        var ofFile = Book.Scopes[changed].Limits.All.Where(limit => limit.Source == LimitSource.VenueFile);
        Attach(changed, [.. ofFile, .. Book.OwnLimits.Where(each => each.Scope == own.Scope).SelectMany(InForce)]);

        RemoveScopes(scope => scope.Limits.All.Length == 0);
        foreach (var (index, scope) in Book.Scopes.Index())
        {
            if (scope.Limits.Scope != index)
                Attach(index, scope.Limits.All);
        }

        ReplaceLookup();
        BeginNextCount();
    }

    private void Grant(RiskOverride granted)
    {
        long nowUs = granted.UntilUs - RiskOverride.LastsUs;
        Book.Overrides.RemoveAll(old => old.UntilUs <= nowUs || old.IsFor(granted.Session, granted.ClOrdId));
        Book.Overrides.Add(granted);
    }

    private void PutLimitsInForce()
    {
        var limits = LimitsByScope();
        RemoveScopes(scope => !limits.Contains(scope.Name));
        var added = limits.Select(group => group.Key).Except(Book.Scopes.Select(scope => scope.Name)).ToList();
        Book.Scopes.AddRange(added.Select(NewScope));
        AttachLimits(limits);
        BeginNextCount();
    }

    private ILookup<RiskScopeName, LimitInForce> LimitsByScope()
    {
        var registry = state.Registry;
        var ofFile = (state.Day.Rulebook.RiskLimits ?? []).Select(limit => InForce(limit, LimitSource.VenueFile));

        // A firm keeps the spelling under which it was first listed.
        return ofFile
            .Concat(Book.OwnLimits.SelectMany(InForce))
            .ToLookup(limit => limit.Terms.Scope with { Firm = registry.FindFirm(limit.Terms.Scope.Firm)!.Name });
    }

    private IEnumerable<LimitInForce> InForce(OwnLimits own) =>
        own.Limits.Select(limit => InForce(limit, own.IsVenues ? LimitSource.VenueOperator : LimitSource.Firm));

    private LimitInForce InForce(RiskLimit limit, LimitSource source)
    {
        var registry = state.Registry;
        return new(limit, source, [.. (limit.Isins ?? []).Select(isin => registry.FindInstrument(isin)!.Index)]);
    }

    // A scope stays for as long as it has a limit or a block.
    private void RemoveScopes(Func<RiskScope, bool> hasNoLimit)
    {
        var unused = Book.Scopes.Where(scope => hasNoLimit(scope) && scope.BlockedBy == BlockedBy.None).ToHashSet();
        Book.Scopes.RemoveAll(unused.Contains);
        Book.Touched.RemoveAll(unused.Contains);
        foreach (var scope in unused)
            scope.Dispose();
    }

    private RiskScope NewScope(RiskScopeName name) => new(name, state.Registry.FindFirm(name.Firm)!.Index);

    private void AttachLimits(ILookup<RiskScopeName, LimitInForce> limits)
    {
        Book.Touched.Clear();
        foreach (var (index, scope) in Book.Scopes.Index())
        {
            scope.IsTouched = false;
            Attach(index, [.. limits[scope.Name]]);
        }

        ReplaceLookup();
    }

    private void Attach(int index, LimitInForce[] limits)
    {
        var scope = Book.Scopes[index];
        var session = scope.Name.CompId is { } compId ? state.Registry.FindSession(compId) : null;
        ushort? ownSession = session?.Firm.Index == scope.Firm ? session.Index : null;

        // While its session was another firm's, it followed nothing.
        if (scope.Session is null && ownSession is not null)
            scope.AwaitCount();
        scope.Session = ownSession;
        scope.SetLimits(new ScopeLimits(index, limits));
        Book.Touch(scope);
    }

    private void ReplaceLookup()
    {
        var registry = state.Registry;
        Book.Touched.EnsureCapacity(Book.Scopes.Count);
        Book.Lookup = new RiskLookup(
            Book.Lookup.FindAccount,
            Book.Scopes,
            registry.Firms.Count,
            registry.Sessions.Count
        );
        state.RiskLedger.ForgetAccounts();
    }

    // Scopes that come during a count wait for the next, so that no firm can keep another's from ending.
    private void BeginNextCount()
    {
        if (!Book.Scopes.Exists(scope => scope.CountState == CountState.Counting))
        {
            Book.Progress = default;
            foreach (var scope in Book.Scopes.Where(scope => scope.CountState == CountState.Waiting))
                scope.CountState = CountState.Counting;
        }

        Book.IsCounting = Book.Scopes.Exists(scope => scope.CountState == CountState.Counting);
    }

    private void Count(CountProgress progress)
    {
        state.RiskLedger.CountUpTo(progress);
        if (progress != new CountProgress(state.Orders.Last, state.Trades.Count))
            return;

        foreach (var scope in Book.Scopes.Where(scope => scope.CountState == CountState.Counting))
        {
            scope.CountState = CountState.Counted;
            Book.Touch(scope);
        }

        BeginNextCount();
    }

    public void CountAllAgain()
    {
        Book.Scopes.ForEach(scope => scope.AwaitCount());
        BeginNextCount();
        if (Book.IsCounting)
            Count(new CountProgress(state.Orders.Last, state.Trades.Count));
    }

    /// <summary>An order that came when its instrument had no rate takes the first that is given.</summary>
    /// <returns>Whether there was any.</returns>
    private bool RateUnratedOrders()
    {
        bool hasRated = false;
        for (int handle = 1; handle <= state.Orders.Last; handle++)
        {
            var order = state.Orders.Read(handle);
            int rate = state.InstrumentOf(order).Rate;
            if (order.Rate != EuroRates.Unrated || rate == EuroRates.Unrated)
                continue;
            state.Orders[handle].Rate = rate;
            hasRated = true;
        }

        return hasRated;
    }

    private sealed record Stored(
        RiskScopeName[] Scopes,
        List<OwnLimits> OwnLimits,
        List<RiskOverride> Overrides,
        ushort[] SuspendedByThemselves
    );
}
