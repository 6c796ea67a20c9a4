using System.Text;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.History;
using HiMtf.Gateway.Records;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

/// <summary>The routes that show alerts, the audit trail and what happened to instruments.</summary>
internal sealed class AuditRoutes(AdminContext admin)
{
    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/alerts", ListAlertsAsync)
            .WithSummary(
                $"The last {Notice.Kept} alerts about the market, risk limits and the venue itself, newest first"
            )
            .ForFirms();
        api.MapGet("/audit", ListAuditAsync)
            .WithSummary($"The last {AuditEntry.Kept} changes with their authors, newest first");
        api.MapGet("/audit/search", SearchAuditAsync)
            .WithSummary($"The audit trail of one day or all, newest first, {HistorySearch.PageLength} at a time");
        api.MapGet("/audit/export", ExportAuditAsync)
            .WithSummary("The audit trail as CSV: all of it, or the days between two dates")
            .Produces<string>(contentType: "text/csv");
        api.MapGet("/events", ListEventsAsync)
            .WithSummary(
                "A day's changes to instruments' phases, halts, reference prices, limits and bands, newest first"
            )
            .ForFirms(FirmCall.Search);
    }

    /// <param name="after">Only those later than this time of an alert, or of /status.</param>
    private Task<AlertView[]> ListAlertsAsync(DateTime? after, HttpContext http)
    {
        var caller = Caller.Of(http);
        long afterUs = after is { Year: > 2000 and < 2200 } time ? RomeTime.ToUs(time) : long.MinValue;
        return admin.ReadAsync((state, _) => AlertView.ListOf(state, caller, afterUs));
    }

    private async Task<IEnumerable<AuditView>> ListAuditAsync()
    {
        var entries = await admin.ReadAsync((state, _) => state.Audit.ToArray());
        return entries.Reverse().Select(AuditView.Of);
    }

    /// <param name="text">Part of an entry's author, words, values or reason, in any case.</param>
    private async Task<Page<AuditView>> SearchAuditAsync(string? text, string? date, string? cursor, HttpContext http)
    {
        bool hasDate = !string.IsNullOrWhiteSpace(date);
        var page = await new Searches(admin).PageAsync(new SearchTerms(http, date, cursor), (history, wanted) =>
            history.Audit(wanted with { Day = hasDate ? wanted.Day : null, Text = Searches.Given(text?.Trim()) })
        );
        return page.Select(AuditView.Of);
    }

    private Task<Page<EventView>> ListEventsAsync(string? isin, string? date, string? cursor, HttpContext http) =>
        new Searches(admin).PageAsync(new SearchTerms(http, date, cursor) { Isin = isin }, (history, wanted) =>
            history.Events(wanted with { Firm = null })
        );

    // The rows wait in a file, as there may be many.
    private async Task<IResult> ExportAuditAsync(string? from, string? to, HttpContext http)
    {
        UnknownParameters.Refuse(http);
        var filter = new ExportFilter(Searches.ReadDate(from, nameof(from)), Searches.ReadDate(to, nameof(to)));
        var options = new FileStreamOptions
        {
            Mode = FileMode.Open,
            Access = FileAccess.ReadWrite,
            Options = FileOptions.DeleteOnClose,
        };
        var rows = new FileStream(Path.GetTempFileName(), options);
        http.Response.RegisterForDispose(rows);

        var lacks = await new Searches(admin).FindAsync(new(http, Date: null), (history, _) => Write(history.Store));
        if (lacks is not null)
            return Answers.Fault(StatusCodes.Status409Conflict, lacks.Text, "To leave that time out, give from or to.");
        rows.Position = 0;
        return Results.Stream(rows, "text/csv; charset=utf-8", "audit.csv");

        Omission? Write(HistoryStore store)
        {
            rows.SetLength(0);
            using var text = new StreamWriter(rows, Encoding.UTF8, leaveOpen: true);
            text.Write(RecordTable.Audit.Header);
            store.CopyRows(RecordTable.Audit, filter, text);
            return store.ReadOmissions().Find(filter.Overlaps);
        }
    }
}
