using HiMtf.Engine.Control;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Configuration;
using HiMtf.Market.Calendar;
using HiMtf.Market.Commands;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

internal sealed record StatusView(
    string CompId,
    DateTime MarketTime,
    string Durability,
    string? Trouble,
    bool HasExceptionalCircumstances,
    int SessionsLoggedOn,
    long Orders,
    long Quotes,
    long Trades,
    string Operator,
    bool CanChange
);

internal sealed record AuditView(DateTime Time, string Author, string Action, string Result);

/// <summary>The routes about the venue as a whole.</summary>
internal static class VenueRoutes
{
    public static void Map(RouteGroupBuilder api, AdminContext venue, VenueMetrics monitor)
    {
        api.MapGet("/status", async (HttpContext http, CancellationToken _) =>
            {
                var (nowUs, isExceptional) = await venue.Control.QueryAsync(
                    (state, nowUs) => (nowUs, state.Market.Counters.AreCircumstancesExceptional)
                );
                var (settings, running) = (
                    venue.Setup.Settings,
                    (venue.Venue ?? throw new VenueStoppedException()).Venue
                );
                return new StatusView(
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
                    http.User.IsInRole(Words.Of(Access.Full))
                );
            })
            .WithSummary("The market clock, the totals since this process began to serve, and who is asking");

        api.MapChange(
            "/handover",
            "Has a cluster's primary log its members out and make way for a standby",
            async (HttpContext http, CancellationToken _) =>
                venue.TryHandOver is not { } tryHandOver
                    ? Answers.Fault(StatusCodes.Status409Conflict, "Only the primary of a cluster can hand over.")
                : (await venue.Control.ChangeAsync(http.ActorOf(), () => _ => CommandResult.Done)).ToAnswer()
                    is var answer
                && tryHandOver()
                    ? answer
                : Answers.Fault(StatusCodes.Status409Conflict, "This gateway is standing down already.")
        );

        api.MapGet("/history", monitor.History).WithSummary("Throughput and latency for each of the last 300 seconds");

        api.MapGet("/alerts", () => venue.Control.QueryAsync((state, _) => AlertView.ListOf(state)))
            .WithSummary(
                $"The last {Notice.Kept} alerts about the market, clocks, replicas and sessions, newest first"
            );

        api.MapGet("/audit", async () =>
                (await venue.Control.QueryAsync((state, _) => state.Audit.ToArray()))
                    .Reverse()
                    .Select(entry => new AuditView(
                        RomeTime.ToLocal(entry.TimeUs),
                        entry.Author,
                        entry.Action,
                        Words.Of(entry.Status)
                    ))
            )
            .WithSummary($"The last {AuditEntry.Kept} changes with their authors, newest first");
    }
}
