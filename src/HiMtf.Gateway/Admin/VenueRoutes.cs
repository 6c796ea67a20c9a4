using HiMtf.Engine.Control;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Configuration;
using HiMtf.Market.Calendar;
using HiMtf.Market.Commands;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

/// <summary>The routes about the venue as a whole.</summary>
internal sealed class VenueRoutes(AdminContext venue, VenueMetrics metrics)
{
    public void Map(RouteGroupBuilder api)
    {
        // Without the cast, a handler that takes only the context is a RequestDelegate, whose result is dropped.
        api.MapGet("/status", (Delegate)GetStatusAsync)
            .WithSummary("The market clock, the totals since this process began to serve, and who is asking")
            .ForFirms();
        api.MapChange(
            "/handover",
            "Has a cluster's primary log its members out and make way for a standby",
            HandOverAsync
        );
        api.MapGet("/history", metrics.History)
            .WithSummary($"Throughput and latency for each of the last {VenueMetrics.SecondsKept} seconds")
            .WithTags("VenueMetrics");
        api.MapGet("/alerts", (Delegate)ListAlertsAsync)
            .WithSummary(
                $"The last {Notice.Kept} alerts about the market, risk limits and the venue itself, newest first"
            )
            .ForFirms();
        api.MapGet("/audit", ListAuditAsync)
            .WithSummary($"The last {AuditEntry.Kept} changes with their authors, newest first");
    }

    private async Task<StatusView> GetStatusAsync(HttpContext http)
    {
        var (nowUs, isExceptional) = await venue.Control.QueryAsync(
            (state, nowUs) => (nowUs, state.Market.Counters.AreCircumstancesExceptional)
        );
        var settings = venue.Setup.Settings;
        var running = venue.Venue?.Venue ?? throw new VenueStoppedException();
        var caller = Caller.Of(http);
        var status = new StatusView(
            settings.CompId,
            RomeTime.ToLocal(nowUs),
            Words.Of(settings.Durability),
            venue.Trouble(),
            isExceptional,
            running.SessionCount,
            running.Stats.Orders,
            running.Stats.Quotes,
            running.Stats.Trades,
            http.User.Identity!.Name!,
            http.User.IsInRole(Words.Of(Access.Full)),
            caller.Firm
        );
        return caller.IsFirm
            ? status with
            {
                SessionsLoggedOn = null,
                Orders = null,
                Quotes = null,
                Trades = null,
            }
            : status;
    }

    private async Task<IResult> HandOverAsync(HttpContext http)
    {
        if (venue.TryHandOver is not { } tryHandOver)
            return Answers.Fault(StatusCodes.Status409Conflict, "Only the primary of a cluster can hand over.");

        // An empty change puts the call in the audit trail while this gateway can still write it.
        var audited = await venue.Control.ChangeAsync(http.ActorOf(), () => _ => CommandResult.Done);
        if (!tryHandOver())
            return Answers.Fault(StatusCodes.Status409Conflict, "This gateway is standing down already.");
        return audited.ToAnswer();
    }

    private Task<AlertView[]> ListAlertsAsync(HttpContext http)
    {
        var caller = Caller.Of(http);
        return venue.Control.QueryAsync((state, _) => AlertView.ListOf(state, caller));
    }

    private async Task<IEnumerable<AuditView>> ListAuditAsync()
    {
        var entries = await venue.Control.QueryAsync((state, _) => state.Audit.ToArray());
        return entries.Reverse().Select(ViewOf);
    }

    private static AuditView ViewOf(AuditEntry entry) =>
        new(RomeTime.ToLocal(entry.TimeUs), entry.Author, entry.Action, Words.Of(entry.Status));
}
