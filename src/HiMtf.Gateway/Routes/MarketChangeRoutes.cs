using System.Text.Json;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;

namespace HiMtf.Gateway.Routes;

internal sealed record PriceRequest(decimal ReferencePrice);

/// <summary>
/// Each is a percentage, "off" or "default"; or absent, to leave it. Collar is another name for Limit1.
/// </summary>
internal sealed record LimitsRequest(
    JsonElement? Limit1 = null,
    JsonElement? Collar = null,
    JsonElement? Limit2 = null,
    JsonElement? Spread = null
);

/// <summary>
/// A group is a type, such as BULL, or a class: leveraged or investment. With neither list, it is every certificate.
/// </summary>
internal sealed record StressRequest(string[]? Isins = null, string[]? Groups = null);

/// <summary>The routes by which an operator acts on instruments, and on the market as a whole.</summary>
internal static class MarketChangeRoutes
{
    public static void Map(ChangeRoute.Mapper changes)
    {
        changes.Map("/instruments/{isin}/halt", "Halts an instrument", call => new HaltInstrument(call["isin"], true));
        changes.Map(
            "/instruments/{isin}/resume",
            "Ends an operator's halt; or with none, a circuit breaker's",
            call => new ResumeInstrument(call["isin"])
        );
        changes.Map("/instruments/{isin}/breaker/end", "Ends a circuit breaker's halt early", call => new EndBreaker(
            call["isin"]
        ));
        changes.Map<PriceRequest>("/instruments/{isin}/reference-price", "Sets the reference price", (call, body) =>
            new SetReferencePrice(call["isin"], body.ReferencePrice)
        );
        changes.Map<LimitsRequest>(
            "/instruments/{isin}/limits",
            "Changes, switches off or restores the collar or Limit 1, Limit 2 and the spread",
            (call, body) => LimitsOf(call["isin"], body)
        );
        MapDeclarations(changes, "declare", "Declares", isInForce: true);
        MapDeclarations(changes, "end", "Ends", isInForce: false);
    }

    private static void MapDeclarations(ChangeRoute.Mapper changes, string action, string verb, bool isInForce)
    {
        changes.Map<StressRequest>($"/stress/{action}", $"{verb} market stress, and tells members", (_, body) =>
            new DeclareStress(WithoutNulls(body.Isins), WithoutNulls(body.Groups), isInForce)
        );
        changes.Map(
            $"/exceptional/{action}",
            $"{verb} exceptional circumstances for the market",
            _ => new DeclareExceptional(null, isInForce)
        );
        changes.Map(
            $"/firms/{{firm}}/exceptional/{action}",
            $"{verb} exceptional circumstances for a specialist",
            call => new DeclareExceptional(call["firm"], isInForce)
        );
    }

    private static SetLimits LimitsOf(string isin, LimitsRequest body)
    {
        if (body is { Limit1: { } limit1, Collar: { } other } && LimitOf(limit1) != LimitOf(other))
            throw new InputException("collar is another name for limit1, so give only one of them.");
        var collar = body.Limit1 ?? body.Collar;
        if (collar is null && body.Limit2 is null && body.Spread is null)
            throw new InputException("Give at least one of collar, limit1, limit2 and spread.");
        return new SetLimits(isin, LimitOf(collar), LimitOf(body.Limit2), LimitOf(body.Spread));
    }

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
