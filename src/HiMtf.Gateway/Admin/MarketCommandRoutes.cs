using System.Text.Json;
using HiMtf.Engine.Records;
using HiMtf.Engine.Recovery;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

/// <summary>The routes by which an operator acts on the market.</summary>
internal sealed class MarketCommandRoutes(AdminContext venue)
{
    public void Map(RouteGroupBuilder api)
    {
        api.MapChange("/clock", "Moves the market clock forward, doing all that falls due on the way", MoveClockAsync);

        api.MapChange(
                "/firms/{firm}/suspend",
                "The kill switch: cancels a firm's orders and quotes, and refuses new ones",
                SuspendFirmAsync
            )
            .ForFirms(FirmCall.KillSwitch);
        api.MapChange("/firms/{firm}/resume", "Lets a firm trade again", ResumeFirmAsync).ForFirms();
        api.MapChange("/instruments/{isin}/halt", "Halts an instrument", HaltAsync);
        api.MapChange(
            "/instruments/{isin}/resume",
            "Ends an operator's halt; or with none, a circuit breaker's",
            EndHaltAsync
        );
        api.MapChange("/instruments/{isin}/breaker/end", "Ends a circuit breaker's halt early", EndBreakerAsync);

        api.MapChange("/stress/declare", "Declares market stress, and tells members", DeclareStressAsync);
        api.MapChange(
            "/exceptional/declare",
            "Declares exceptional circumstances for the market",
            DeclareExceptionalAsync
        );
        api.MapChange(
            "/firms/{firm}/exceptional/declare",
            "Declares exceptional circumstances for a specialist",
            DeclareExceptionalForFirmAsync
        );
        api.MapChange("/stress/end", "Ends market stress, and tells members", EndStressAsync);
        api.MapChange("/exceptional/end", "Ends exceptional circumstances for the market", EndExceptionalAsync);
        api.MapChange(
            "/firms/{firm}/exceptional/end",
            "Ends exceptional circumstances for a specialist",
            EndExceptionalForFirmAsync
        );

        api.MapChange("/instruments/{isin}/reference-price", "Sets the reference price", SetReferencePriceAsync);
        api.MapChange(
            "/instruments/{isin}/limits",
            "Changes, switches off or restores the collar or Limit 1, Limit 2 and the spread",
            SetLimitsAsync
        );
        api.MapChange(
            "/trades/{id}/cancel",
            "Cancels a certificate's trade, given a fair price; or a share's, given a reason",
            CancelTradeAsync
        );
    }

    private async Task<IResult> MoveClockAsync(ClockRequest body, HttpContext http)
    {
        const string NoTestClock = "The market clock moves only when the venue runs with --market-time.";
        const string BadTime = "time must be a Rome time such as 2026-10-16T12:00:00.";
        if (!venue.Control.CanMoveClock)
            return Answers.Fault(StatusCodes.Status409Conflict, NoTestClock);
        if (SettingsReader.ReadMoment(body.Time) is not { } time)
            return Answers.Fault(StatusCodes.Status400BadRequest, BadTime);
        return await venue.ChangeAsync(http, $"Move the market clock to {time:s}", MoveAsync, body);

        async Task<CommandResult> MoveAsync(Actor actor)
        {
            var result = await venue.Control.MoveClockAsync(RomeTime.ToUs(time), actor);
            if (!actor.IsPreview || result.Status != CommandStatus.Done)
                return result;

            return ClockTrial.AddTo(result, venue.DataFolder, RomeTime.ToUs(time));
        }
    }

    private async Task<IResult> SuspendFirmAsync(string firm, HttpContext http)
    {
        // No rate bounds a firm's kill switch, so a repeat of it must not grow the journal.
        bool isByFirm = Caller.Of(http).IsFirm;
        if (!isByFirm || !await IsSuspendedAsync(firm))
            return await RunAsync(new SuspendFirm(firm, true, isByFirm), http);

        var nothing = CommandResult.Done with { Notes = ["The firm is suspended already."] };
        return await venue.ChangeAsync(http, $"Suspend {firm}", _ => Task.FromResult(nothing));
    }

    private Task<bool> IsSuspendedAsync(string firm) =>
        venue.Control.QueryAsync((state, _) => state.Market.Registry.FindFirm(firm) is { Status.IsSuspended: true });

    private Task<IResult> ResumeFirmAsync(string firm, HttpContext http) =>
        RunAsync(new SuspendFirm(firm, false, Caller.Of(http).IsFirm), http);

    private Task<IResult> HaltAsync(string isin, HttpContext http) => RunAsync(new HaltInstrument(isin, true), http);

    private async Task<IResult> EndHaltAsync(string isin, HttpContext http)
    {
        var status = await venue.Control.QueryAsync((state, _) => state.Market.Registry.FindInstrument(isin)?.Status);
        bool isHaltedByBreakerAlone = status is { IsHalted: true, IsHaltedByOperator: false };
        return await RunAsync(isHaltedByBreakerAlone ? new EndBreaker(isin) : new HaltInstrument(isin, false), http);
    }

    private Task<IResult> EndBreakerAsync(string isin, HttpContext http)
    {
        ChangeEnvelope.RequireOnlyReason(http);
        return RunAsync(new EndBreaker(isin), http);
    }

    private Task<IResult> DeclareStressAsync(StressRequest body, HttpContext http) =>
        RunAsync(new DeclareStress(WithoutNulls(body.Isins), WithoutNulls(body.Groups), true), http, body);

    private Task<IResult> EndStressAsync(StressRequest body, HttpContext http) =>
        RunAsync(new DeclareStress(WithoutNulls(body.Isins), WithoutNulls(body.Groups), false), http, body);

    private Task<IResult> DeclareExceptionalAsync(HttpContext http) =>
        RunAsync(new DeclareExceptional(null, true), http);

    private Task<IResult> EndExceptionalAsync(HttpContext http) => RunAsync(new DeclareExceptional(null, false), http);

    private Task<IResult> DeclareExceptionalForFirmAsync(string firm, HttpContext http) =>
        RunAsync(new DeclareExceptional(firm, true), http);

    private Task<IResult> EndExceptionalForFirmAsync(string firm, HttpContext http) =>
        RunAsync(new DeclareExceptional(firm, false), http);

    private Task<IResult> SetReferencePriceAsync(string isin, PriceRequest body, HttpContext http) =>
        RunAsync(new SetReferencePrice(isin, body.ReferencePrice), http, body);

    private Task<IResult> SetLimitsAsync(string isin, LimitsRequest body, HttpContext http)
    {
        if (body is { Limit1: { } limit1, Collar: { } other } && LimitOf(limit1) != LimitOf(other))
            throw new InputException("collar is another name for limit1, so give only one of them.");

        var collar = body.Limit1 ?? body.Collar;
        if (collar is null && body.Limit2 is null && body.Spread is null)
            throw new InputException("Give at least one of collar, limit1, limit2 and spread.");
        return RunAsync(new SetLimits(isin, LimitOf(collar), LimitOf(body.Limit2), LimitOf(body.Spread)), http, body);
    }

    private Task<IResult> CancelTradeAsync(string id, TradeCancelRequest? body, HttpContext http)
    {
        long tradeId = VenueIds.NumberOf(id, venue.IdPrefix);
        bool hasReason = http.Features.Get<ChangeEnvelope>()?.Reason is not null;
        return RunAsync(new CancelTrade(tradeId, body?.ReferencePrice, hasReason), http, body);
    }

    private Task<IResult> RunAsync(Command command, HttpContext http, object? body = null) =>
        venue.ExecuteAsync(http, command, body);

    private static string[] WithoutNulls(string[]? names) => Array.ConvertAll(names ?? [], name => name ?? "");

    private static decimal? LimitOf(JsonElement? given)
    {
        if (given is not { } value)
            return null;
        return value.ValueKind switch
        {
            JsonValueKind.Null => null,
            JsonValueKind.Number when value.TryGetDecimal(out decimal percent) && percent > 0 => percent,
            JsonValueKind.String when value.GetString() == "off" => SetLimits.Off,
            JsonValueKind.String when value.GetString() == "default" => SetLimits.FromRulebook,
            _ => throw new InputException(
                $"A limit must be a percentage above 0, \"off\" or \"default\", and not {value}."
            ),
        };
    }
}
