using System.Text.Json;
using HiMtf.Engine.Records;
using HiMtf.Market.Commands;
using Microsoft.AspNetCore.Http.Features;

namespace HiMtf.Gateway.Admin;

/// <summary>How every route that changes something asks for the change, or for its preview, and answers.</summary>
internal static class Changes
{
    private const int MaxActionLength = 500;

    /// <summary>The caller, and the call as the audit trail is to show it.</summary>
    /// <param name="summary">The call in words.</param>
    public static Actor ActorOf(this HttpContext http, string summary, object? body = null)
    {
        var envelope = http.Features.GetRequiredFeature<ChangeEnvelope>();
        string action = Uri.UnescapeDataString(http.Request.Path.Value ?? "");
        if (body is not null)
            action += $" {JsonSerializer.Serialize(body, JsonSerializerOptions.Web)}";

        action = Shorten(action);
        if (envelope.Reason is { } reason)
            action += $" reason: {reason}";
        return new Actor(http.User.Identity!.Name!, action)
        {
            Summary = Shorten(summary),
            Reason = envelope.Reason,
            IsPreview = envelope.IsPreview,
        };
    }

    public static Task<IResult> ExecuteAsync(
        this AdminContext venue,
        HttpContext http,
        Command command,
        object? body = null
    )
    {
        string summary = CommandWords.Of(command, venue.IdPrefix);
        return venue.ChangeAsync(http, summary, actor => venue.Control.ExecuteAsync(command, actor), body);
    }

    /// <param name="body">Null for a route that takes only a reason.</param>
    public static async Task<IResult> ChangeAsync(
        this AdminContext venue,
        HttpContext http,
        string summary,
        Func<Actor, Task<CommandResult>> change,
        object? body = null
    )
    {
        var actor = http.ActorOf(summary, body);
        var result = await change(actor);
        if (body is null && http.Features.Get<ChangeEnvelope>()?.OtherProperties is [var first, ..])
            result = result with
            {
                Notes = [.. result.Notes, $"This call takes only a reason, so {first} is ignored."],
            };

        bool isPreview = actor.IsPreview && result.Status == CommandStatus.Done;
        return isPreview ? Results.Ok(await EffectView.OfAsync(venue, actor, result)) : result.ToAnswer();
    }

    private static string Shorten(string text) => text.Length > MaxActionLength ? $"{text[..MaxActionLength]}…" : text;
}
