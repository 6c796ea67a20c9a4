using HiMtf.Engine.Control;
using HiMtf.Engine.Records;
using HiMtf.Engine.Recovery;
using HiMtf.Gateway.Configuration;
using HiMtf.Market.Commands;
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
        api.MapChange("/open", "Ends a hold: does what has fallen due, and lets members in", OpenAsync);
        api.MapGet("/history", metrics.History)
            .WithSummary($"Throughput and latency for each of the last {VenueMetrics.SecondsKept} seconds")
            .WithTags("VenueMetrics");
    }

    private async Task<StatusView> GetStatusAsync(HttpContext http)
    {
        var (nowUs, isExceptional, halted) = await venue.Control.QueryAsync(
            (state, nowUs) =>
                (nowUs, state.Market.Counters.AreCircumstancesExceptional, state.Market.HaltedSegments.ToArray())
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
            Array.ConvertAll(halted, Words.Of),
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

    private Task<IResult> OpenAsync(HttpContext http)
    {
        return venue.ChangeAsync(http, "Open the venue", OpenOrTryAsync);

        async Task<CommandResult> OpenOrTryAsync(Actor actor)
        {
            var result = await venue.Control.OpenAsync(actor);
            if (!actor.IsPreview || result.Status != CommandStatus.Done)
                return result;
            return ClockTrial.AddTo(result, venue.DataFolder, await venue.Control.RunningUsAsync());
        }
    }

    private async Task<IResult> HandOverAsync(HttpContext http)
    {
        if (venue.TryHandOver is not { } tryHandOver)
            return Answers.Fault(StatusCodes.Status409Conflict, "Only the primary of a cluster can hand over.");

        return await venue.ChangeAsync(http, "Hand over to a standby", StandDownAsync);

        async Task<CommandResult> StandDownAsync(Actor actor)
        {
            var lost = await venue.Control.QueryAsync(
                (state, _) =>
                    CancelledOrders.Sum(state.Market.Registry.Sessions.Select(state.Market.OrdersLostAtDisconnect))
            );
            var result = CommandResult.Done with
            {
                Changes = [new("gateway", "role", "primary", "standby")],
                Cancelled = lost,
            };

            // The call goes in the audit trail while this gateway can still write it.
            await venue.Control.AuditAsync(actor, result);
            if (!actor.IsPreview && !tryHandOver())
                throw new BadHttpRequestException(
                    "This gateway is standing down already.",
                    StatusCodes.Status409Conflict
                );
            return result;
        }
    }
}
