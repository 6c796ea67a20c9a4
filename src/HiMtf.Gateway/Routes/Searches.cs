using HiMtf.Gateway.Admin;
using HiMtf.Gateway.History;
using HiMtf.Gateway.Input;
using HiMtf.Gateway.Records;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>What a call to a search says, as it was typed. A route takes those that it names.</summary>
internal sealed record SearchTerms(HttpContext Http, string? Date, string? Cursor = null)
{
    public string? Firm { get; init; }

    /// <summary>An ISIN, a symbol or a name.</summary>
    public string? Isin { get; init; }

    public string? From { get; init; }

    public string? To { get; init; }
}

/// <summary>
/// What the routes that ask the history share: reading their terms, waiting for it, and saying what it lacks.
/// </summary>
internal sealed class Searches(AdminContext admin)
{
    // A page can say how far it reaches. Any other answer has only a fault to say that with, and so waits longer.
    private static readonly TimeSpan _patienceOfPage = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan _patience = TimeSpan.FromSeconds(20);

    public static string? Given(string? text) => string.IsNullOrEmpty(text) ? null : text;

    public async Task<Page<T>> PageAsync<T>(SearchTerms terms, Func<HistorySearch, Criteria, Page<T>> find)
    {
        var (page, lag) = await AskAsync(_patienceOfPage, terms, Ask);
        string?[] notes = [UnknownParameters.NoteOn(terms.Http), lag, page.Note];
        return page with { Note = Given(string.Join(' ', notes.OfType<string>())) };

        Page<T> Ask(HistorySearch history, Today today)
        {
            var wanted = Read(terms, today);
            var day = new ExportFilter(wanted.Day, wanted.Day);
            var gap = history
                .Store.ReadOmissions()
                .Find(omission => omission.To > omission.From && day.Overlaps(omission));
            var progress = history.Store.Progress;
            DateTime? asOf = progress.Position < today.Position ? RomeTime.ToLocal(progress.MarketUs) : null;
            return find(history, wanted) with { AsOf = asOf, Note = gap?.Text };
        }
    }

    /// <summary>For an answer that would mislead if the history were behind.</summary>
    public async Task<T> FindAsync<T>(SearchTerms terms, Func<HistorySearch, Criteria, T> find)
    {
        var (answer, lag) = await AskAsync(_patience, terms, (history, today) => find(history, Read(terms, today)));
        return lag is null ? answer : throw new HistoryBehindException(lag);
    }

    public static DateOnly? ReadDate(string? text, string name = "date")
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        return new DateStyle().Read(text.Trim(), out string? fault) is { } moment
            ? DateOnly.FromDateTime(moment)
            : throw new BadHttpRequestException($"{name}: {fault}");
    }

    private async Task<Found<T>> AskAsync<T>(TimeSpan patience, SearchTerms terms, Func<HistorySearch, Today, T> ask)
    {
        // A mistyped date is told at once, however far behind the history is.
        ReadDate(terms.Date);
        string? isin = admin.IsinOf(terms.Isin);
        string? firm = Caller.Of(terms.Http).Firm ?? Given(terms.Firm?.Trim());

        var today = await admin.ReadAsync((state, _) => TodayIn(state.Market, isin, firm));
        today = today with { Position = admin.Venue.CommittedPosition };
        if (isin is not null && today.Isin is null)
            throw Answers.NotFound($"instrument {isin}");
        if (firm is not null && today.Firm is null)
            throw Answers.NotFound($"firm {firm}");
        return await admin.History!.AskAsync(today.Position, patience, store => ask(new(store, admin.IdPrefix), today));
    }

    private static Today TodayIn(MarketState market, string? isin, string? firm) =>
        new(
            market.Day.Date,
            market.Registry.FindInstrument(isin ?? "")?.Listing.Isin,
            market.Registry.FindFirm(firm)?.Name
        );

    private Criteria Read(SearchTerms terms, Today today)
    {
        var day = ReadDate(terms.Date) ?? today.Date;
        var times = TimeRange.Read(day, terms.From, terms.To);
        long? beforeId = Given(terms.Cursor) is { } cursor ? VenueIds.NumberOf(cursor, admin.IdPrefix) : null;
        if (beforeId == 0)
            throw new BadHttpRequestException("cursor must be the next of an earlier answer.");
        return new Criteria(day)
        {
            Firm = today.Firm,
            Isin = today.Isin,
            FromUs = times.FromUs,
            UntilUs = times.UntilUs,
            BeforeId = beforeId,
        };
    }

    /// <summary>
    /// What the core knows for a search: the day, and the names that were asked for, as it spells them.
    /// </summary>
    private sealed record Today(DateOnly Date, string? Isin, string? Firm)
    {
        public long Position { get; init; }
    }
}
