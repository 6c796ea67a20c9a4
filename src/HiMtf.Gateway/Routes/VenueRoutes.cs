using HiMtf.Engine.Control;
using HiMtf.Engine.Core;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Configuration;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

internal sealed record ClockRequest(string Time);

/// <summary>The routes about the venue as a whole.</summary>
internal sealed class VenueRoutes(AdminContext admin, VenueMetrics metrics)
{
    public void Map(RouteGroupBuilder api, ChangeRoute.Mapper changes)
    {
        // Without the cast, a handler that takes only the context is a RequestDelegate, whose result is dropped.
        api.MapGet("/status", (Delegate)GetStatusAsync)
            .WithSummary("The market clock, the totals since this process began to serve, and who is asking")
            .ForFirms();
        changes.Map(
            "/handover",
            "Has a cluster's primary log its members out and make way for a standby",
            _ => new HandOver(admin.Handover)
        );
        changes.Map("/open", "Ends a hold: does what has fallen due, and lets members in", _ => new OpenVenue());
        changes.Map<ClockRequest>(
            "/clock",
            "Moves the market clock forward, doing all that falls due on the way",
            (_, body) => new MoveClock(TimeUsOf(body.Time))
        );
        api.MapGet("/history", metrics.History)
            .WithSummary($"Throughput and latency for each of the last {VenueMetrics.SecondsKept} seconds")
            .WithTags("VenueMetrics");
    }

    private static long TimeUsOf(string text) =>
        SettingsReader.ReadMoment(text) is { } time
            ? RomeTime.ToUs(time)
            : throw new BadHttpRequestException("time must be a Rome time such as 2026-10-16T12:00:00.");

    // It does not wait for the journal, as it is the route that tells of trouble with it.
    private async Task<StatusView> GetStatusAsync(HttpContext http)
    {
        var (nowUs, isExceptional, halted) = await admin.Control.QueryAsync(
            (state, nowUs) =>
                (nowUs, state.Market.Counters.AreCircumstancesExceptional, state.Market.HaltedSegments.ToArray())
        );
        var settings = admin.Setup.Settings;
        var running = admin.Venue;
        var caller = Caller.Of(http);
        var status = new StatusView(
            settings.CompId,
            RomeTime.ToLocal(nowUs),
            Words.Of(settings.Durability),
            admin.Trouble(),
            isExceptional,
            Array.ConvertAll(halted, Words.Of),
            running.SessionCount,
            running.Stats.Orders,
            running.Stats.Quotes,
            running.Stats.Trades,
            http.User.Identity!.Name!,
            http.User.IsInRole(Words.Of(Access.Full)),
            caller.Firm
        )
        {
            IsOnHold = running.Control.IsOnHold,
            CanMoveClock = settings.MarketTime is not null,
        };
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

    /// <param name="standDown">Null outside a cluster.</param>
    private sealed class HandOver(TaskCompletionSource? standDown) : Change
    {
        public override string InWords(string idPrefix) => "Hand over to a standby";

        public override Plan PlanOn(VenueCore core)
        {
            if (standDown is null)
                return CommandResult.Conflict("Only the primary of a cluster can hand over.");
            if (standDown.Task.IsCompleted)
                return CommandResult.Conflict("This gateway is handing over already.");

            // The cue runs once the audit entry is committed, which only the primary can do.
            var role = new ValueChange("gateway", "role", "primary", "standby");
            var logouts = new CancelAtLogout(core.State.Market.Day.Rulebook.Members);
            return Plan.To(() => core.Log.Cue(() => standDown.TrySetResult()), role).Then(core.PlanFor(logouts));
        }
    }
}
