using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Market.Calendar;
using HiMtf.Market.Commands;

namespace HiMtf.Gateway.Admin;

internal sealed record ClockRequest(string Time);

internal sealed record PriceRequest(decimal ReferencePrice);

/// <summary>Each is a percentage, "off" or "default"; or absent, to leave it. Collar is another name for Limit1.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record LimitsRequest(
    JsonElement? Limit1 = null,
    JsonElement? Collar = null,
    JsonElement? Limit2 = null,
    JsonElement? Spread = null
);

/// <summary>A group is a type, such as BULL, or a class: leveraged or investment. With neither list, it is every certificate, so a misspelt one is refused.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record StressRequest(string[]? Isins = null, string[]? Groups = null);

/// <summary>The routes by which an operator acts on the market.</summary>
internal static class MarketCommandRoutes
{
    public static void Map(RouteGroupBuilder api, AdminContext venue)
    {
        api.MapChange(
            "/clock",
            "Moves the market clock forward, doing all that falls due on the way",
            async (ClockRequest body, HttpContext http) =>
                !venue.Control.CanMoveClock
                    ? Answers.Fault(
                        StatusCodes.Status409Conflict,
                        "The market clock moves only when the venue runs with --market-time."
                    )
                : SettingsReader.ReadMoment(body.Time) is not { } time
                    ? Answers.Fault(
                        StatusCodes.Status400BadRequest,
                        "time must be a Rome time such as 2026-10-16T12:00:00."
                    )
                : (await venue.Control.MoveClockAsync(RomeTime.ToUs(time), http.ActorOf(body))).ToAnswer()
        );
        api.MapChange(
            "/reload",
            "Applies the configuration files again, wholly or not at all",
            (HttpContext http, CancellationToken _) => ReloadAsync(venue, http)
        );

        foreach (var (verb, isOn) in (ReadOnlySpan<(string, bool)>)[("suspend", true), ("resume", false)])
            api.MapChange(
                $"/firms/{{firm}}/{verb}",
                isOn
                    ? "The kill switch: cancels a firm's orders and quotes, and refuses new ones"
                    : "Lets a firm trade again",
                (string firm, HttpContext http) => RunAsync(new SuspendFirm(firm, isOn), http)
            );
        foreach (var (verb, isOn) in (ReadOnlySpan<(string, bool)>)[("halt", true), ("resume", false)])
            api.MapChange(
                $"/instruments/{{isin}}/{verb}",
                isOn ? "Halts an instrument" : "Ends an operator's halt",
                (string isin, HttpContext http) => RunAsync(new HaltInstrument(isin, isOn), http)
            );
        foreach (var (verb, isOn) in (ReadOnlySpan<(string, bool)>)[("declare", true), ("end", false)])
        {
            string does = isOn ? "Declares" : "Ends";
            api.MapChange(
                $"/stress/{verb}",
                $"{does} market stress, and tells members",
                (StressRequest body, HttpContext http) =>
                    RunAsync(new DeclareStress(Given(body.Isins), Given(body.Groups), isOn), http, body)
            );
            api.MapChange(
                $"/exceptional/{verb}",
                $"{does} exceptional circumstances for the market",
                (HttpContext http, CancellationToken _) => RunAsync(new DeclareExceptional(null, isOn), http)
            );
            api.MapChange(
                $"/firms/{{firm}}/exceptional/{verb}",
                $"{does} exceptional circumstances for a specialist",
                (string firm, HttpContext http) => RunAsync(new DeclareExceptional(firm, isOn), http)
            );
        }

        api.MapChange(
            "/instruments/{isin}/reference-price",
            "Sets the reference price",
            (string isin, PriceRequest body, HttpContext http) =>
                RunAsync(new SetReferencePrice(isin, body.ReferencePrice), http, body)
        );
        api.MapChange(
            "/instruments/{isin}/limits",
            "Changes, switches off or restores the collar or Limit 1, Limit 2 and the spread",
            (string isin, LimitsRequest body, HttpContext http) =>
                (body.Limit1 ?? body.Collar ?? body.Limit2 ?? body.Spread) is null
                    ? throw new InputException("Give at least one of collar, limit1, limit2 and spread.")
                    : RunAsync(
                        new SetLimits(
                            isin,
                            LimitOf(body.Limit1 ?? body.Collar),
                            LimitOf(body.Limit2),
                            LimitOf(body.Spread)
                        ),
                        http,
                        body
                    )
        );
        api.MapChange(
            "/trades/{id}/cancel",
            "Cancels an error trade, given a fair price",
            (string id, PriceRequest body, HttpContext http) =>
                RunAsync(
                    new CancelTrade(NumberOf(id, venue.Setup.Settings.IdPrefix()), body.ReferencePrice),
                    http,
                    body
                )
        );

        async Task<IResult> RunAsync(Command command, HttpContext http, object? body = null) =>
            (await venue.Control.ExecuteAsync(command, http.ActorOf(body))).ToAnswer();
    }

    /// <summary>The number in one of the venue's ids; or 0, which nothing has.</summary>
    public static long NumberOf(string id, string prefix) =>
        id.StartsWith(prefix, StringComparison.Ordinal)
        && long.TryParse(id.AsSpan(prefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : 0;

    private static string[] Given(string[]? names) => Array.ConvertAll(names ?? [], name => name ?? "");

    private static decimal? LimitOf(JsonElement? value) =>
        value switch
        {
            null or { ValueKind: JsonValueKind.Null } => null,
            { ValueKind: JsonValueKind.Number } number when number.TryGetDecimal(out decimal percent) && percent > 0 =>
                percent,
            { ValueKind: JsonValueKind.String } word when word.GetString() is "off" or "default" => word.GetString()
            == "off"
                ? SetLimits.Off
                : SetLimits.FromRulebook,
            _ => throw new InputException(
                $"A limit must be a percentage above 0, \"off\" or \"default\", and not {value}."
            ),
        };

    private static async Task<IResult> ReloadAsync(AdminContext venue, HttpContext http)
    {
        await venue.Reloading.WaitAsync();
        try
        {
            var setup = venue.Setup.Reload();
            var result = await venue.Control.ReloadAsync(setup.Venue, http.ActorOf());
            if (result.Status == CommandStatus.Done)
            {
                venue.Setup = setup with { Settings = venue.Setup.Settings };
                venue.Venue?.RenewCertificate(setup.FixCertificate);
            }

            return result.ToAnswer();
        }
        catch (InputException e)
        {
            // Through the ring all the same, so that the audit trail has the attempt.
            return (
                await venue.Control.ChangeAsync(http.ActorOf(), () => _ => CommandResult.Refused(e.Faults))
            ).ToAnswer();
        }
        finally
        {
            venue.Reloading.Release();
        }
    }
}
