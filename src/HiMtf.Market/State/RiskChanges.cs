using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Risk;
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
                // Format 2 closes up the scopes after one that goes, and its later records count on that.
                state.RiskScopes.Keep(StoredJson.Unpack<OwnLimits>(outcome));
                state.RiskScopes.PutAllInForce();
                break;
            case OutcomeKind.RiskCounted:
                Count(reader.Read<CountProgress>());
                break;
            case OutcomeKind.RiskBlockChanged:
                var block = reader.Read<RiskBlockChanged>();
                var cause = reader.Rest.IsEmpty ? default : new BlockCause(reader.Read<long>(), reader.ReadText());
                Book.SetBlock(Book.Scopes[block.Scope], block.BlockedBy, cause);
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
                state.CancelsDeferred++;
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
        state.RiskScopes.PutAllInForce();
        if (hasFirstRates && RateUnratedOrders())
            CountAllAgain();
    }

    public void OnEdit(List<Instrument> edited, IEnumerable<RiskLimit> removed, RiskLimit[] added)
    {
        bool hasFirstRates = AssignRates(edited);
        state.RiskScopes.EditFile(removed, added);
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
    public bool AssignRates(List<Instrument>? edited = null)
    {
        bool hasFirstRates = false;
        foreach (var instrument in edited ?? state.Registry.Instruments)
        {
            int rate = Book.Rates.IndexFor(instrument.Listing);
            bool mayHaveOrders = edited is null || instrument.HasOrders || instrument.LastTrade != 0;
            hasFirstRates |= instrument.Rate == EuroRates.Unrated && rate != EuroRates.Unrated && mayHaveOrders;
            instrument.Rate = rate;
        }

        return hasFirstRates;
    }

    public void Save(Stream stream)
    {
        RiskScopeName[] names = [.. Book.Scopes.Select(scope => scope.Name)];
        stream.PutJson(
            new Stored(
                names,
                [.. Book.Scopes.SelectMany(scope => scope.Own)],
                Book.Overrides,
                [.. Book.SuspendedByThemselves]
            )
        );
        Book.Rates.Save(stream);
        Book.Scopes.ForEach(scope => scope.Save(stream));
        stream.Put(Book.Progress);
        stream.PutAll<RiskAlert>(Book.Alerts.Items);
    }

    public void Load(Stream stream)
    {
        var book = Book;
        var stored = stream.TakeJson<Stored>();
        book.Overrides.AddRange(stored.Overrides);
        book.SuspendedByThemselves.UnionWith(stored.SuspendedByThemselves);
        book.Rates.Load(stream);
        AssignRates();

        // Until the blocks have been read, no scope must look unused.
        foreach (var name in stored.Scopes)
            state.RiskScopes.FindOrAdd(name).BlockedBy = BlockedBy.Venue;
        stored.OwnLimits.ForEach(own => state.RiskScopes.Keep(own));
        state.RiskScopes.PutAllInForce();
        book.Scopes.ForEach(scope => scope.Load(stream));
        book.Scopes.ForEach(book.Note);
        book.Counting.RemoveWhere(scope => scope.CountState != CountState.Counting);
        book.Waiting.UnionWith(book.Scopes.Where(scope => scope.CountState == CountState.Waiting));
        book.Progress = stream.Take<CountProgress>();
        stream.TakeAll(ref book.Alerts);
    }

    private void Grant(RiskOverride granted)
    {
        long nowUs = granted.UntilUs - RiskOverride.LastsUs;
        Book.Overrides.RemoveAll(old => old.UntilUs <= nowUs || old.IsFor(granted.Session, granted.ClOrdId));
        Book.Overrides.Add(granted);
    }

    private void Count(CountProgress progress)
    {
        state.RiskLedger.CountUpTo(progress);
        if (progress != new CountProgress(state.Orders.Last, state.Trades.Count))
            return;

        foreach (var scope in Book.Counting.OrderBy(scope => scope.Limits.Scope))
        {
            scope.CountState = CountState.Counted;
            Book.Touch(scope);
        }

        Book.Counting.Clear();
        state.RiskScopes.BeginNextCount();
    }

    public void CountAllAgain()
    {
        Book.Scopes.ForEach(state.RiskScopes.AwaitCount);
        state.RiskScopes.BeginNextCount();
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
