using System.Text;
using System.Text.Json;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Admin;

/// <summary>
/// What any POST may carry, whatever its route. The reason is taken out of the body here, so no route need know of it.
/// </summary>
/// <param name="OtherProperties">The names of the rest of the body; or null if it is not a JSON object.</param>
internal sealed record ChangeEnvelope(string? Reason, IReadOnlyList<string>? OtherProperties)
{
    public const int MaxReasonLength = 500;

    private const string HowToPreview = "Nothing was done. For a preview, end the address with ?preview=true.";

    /// <summary>The call asks only what it would do.</summary>
    public bool IsPreview { get; init; }

    public static async Task HandleAsync(HttpContext http, RequestDelegate next)
    {
        if (HttpMethods.IsPost(http.Request.Method) && http.Request.Path.StartsWithSegments("/api"))
        {
            var query = http.Request.Query;
            var envelope = await OpenAsync(http.Request);
            string? reason = envelope.Reason ?? CheckReason(query["reason"]);
            http.Features.Set(envelope with { Reason = reason, IsPreview = AsksForPreview(query) });
        }
        await next(http);
    }

    /// <summary>For a route with no body of its own, where a property might be meant to narrow the change.</summary>
    public static void RequireOnlyReason(HttpContext http)
    {
        var others = http.Features.Get<ChangeEnvelope>()?.OtherProperties;
        if (others is null)
            throw new BadHttpRequestException("The body must be empty, or a JSON object.");
        if (others.Count > 0)
            throw new BadHttpRequestException($"This call takes only a reason, and not {others[0]}.");
    }

    private static bool IsLikePreview(string name) => Names.IsSlipFor(name, "preview") || Names.KeyOf(name) == "DRYRUN";

    // Whatever looks like a wish for a preview must not make the change.
    private static bool AsksForPreview(IQueryCollection query)
    {
        const string Name = "preview";
        bool isMisspelt = query.Keys.Any(key =>
            IsLikePreview(key) && !key.Equals(Name, StringComparison.OrdinalIgnoreCase)
        );

        bool isPreview = false;
        if (isMisspelt || (query.ContainsKey(Name) && !bool.TryParse(query[Name], out isPreview)))
            throw new BadHttpRequestException(HowToPreview);
        return isPreview;
    }

    private static async Task<ChangeEnvelope> OpenAsync(HttpRequest request)
    {
        using var received = new MemoryStream();
        await request.Body.CopyToAsync(received);
        byte[] body = received.ToArray();
        request.Body = new MemoryStream(body);
        if (body.Length == 0)
            return new ChangeEnvelope(null, []);

        try
        {
            using var json = JsonDocument.Parse(new MemoryStream(body));
            bool isObject = json.RootElement.ValueKind == JsonValueKind.Object;
            return isObject ? TakeReason(json.RootElement, request) : OfOtherBody(body);
        }
        catch (JsonException)
        {
            return OfOtherBody(body);
        }
        catch (InvalidOperationException)
        {
            throw new BadHttpRequestException("The body has text that is not valid Unicode.");
        }
    }

    // A route that reads its body says what is wrong with it. One that does not would lose a preview or a reason.
    private static ChangeEnvelope OfOtherBody(byte[] body)
    {
        string text = Encoding.UTF8.GetString(body);
        string[] words = ["preview", "dry", "reason"];
        if (words.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase)))
            throw new BadHttpRequestException(
                """Nothing was done. The body must be a JSON object, such as {"reason":"why"}."""
            );
        return new ChangeEnvelope(null, null);
    }

    private static ChangeEnvelope TakeReason(JsonElement body, HttpRequest request)
    {
        string? reason = null;
        List<string> others = [];
        var rest = new MemoryStream();
        using (var writer = new Utf8JsonWriter(rest))
        {
            writer.WriteStartObject();
            foreach (var property in body.EnumerateObject())
            {
                if (IsLikePreview(property.Name))
                    throw new BadHttpRequestException(HowToPreview);
                if (property.Name.Equals("reason", StringComparison.OrdinalIgnoreCase))
                {
                    reason = ReasonOf(property.Value);
                    continue;
                }

                others.Add(property.Name);
                property.WriteTo(writer);
            }

            writer.WriteEndObject();
        }

        rest.Position = 0;
        request.Body = rest;
        request.ContentLength = rest.Length;
        return new ChangeEnvelope(reason, others);
    }

    private static string? ReasonOf(JsonElement value) =>
        value.ValueKind is JsonValueKind.Null or JsonValueKind.String
            ? CheckReason(value.GetString())
            : throw BadReason();

    private static string? CheckReason(string? reason)
    {
        if (reason?.Length > MaxReasonLength)
            throw BadReason();
        return string.IsNullOrWhiteSpace(reason) ? null : reason;
    }

    private static BadHttpRequestException BadReason() =>
        new($"reason must be text of at most {MaxReasonLength} characters.");
}
