using System.Text.Json;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Admin;

/// <summary>
/// A POST, sorted into three parts: what every change takes, what its own route takes, and what neither does.
/// </summary>
internal sealed class ChangeRequest
{
    public const int MaxReasonLength = 500;

    private const string HowToPreview = "Nothing was done. For a preview, end the address with ?preview=true.";
    private static readonly string[] _ofEveryBody = ["reason", "expect"];
    private static readonly string[] _ofEveryQuery = ["preview", "offset", .. _ofEveryBody];

    private readonly HttpContext _http;
    private readonly Dictionary<string, JsonElement> _properties = new(StringComparer.OrdinalIgnoreCase);

    private ChangeRequest(HttpContext http) => _http = http;

    public Caller Caller => Caller.Of(_http);
    public string? Reason { get; private set; }

    /// <summary>The route's own properties.</summary>
    public JsonElement Body { get; private set; }

    /// <summary>A sentence for each thing that the call says and its route does not take.</summary>
    public List<string> Strays { get; } = [];

    /// <summary>How many of the changed values the answer skips.</summary>
    public int Offset { get; private set; }

    public Actor Actor { get; private set; } = null!;

    /// <summary>A value in the route's path.</summary>
    public string this[string name] => (string)_http.GetRouteValue(name)!;

    public static async Task<ChangeRequest> ReadAsync(HttpContext http, BodyForm form)
    {
        using var received = new StreamReader(http.Request.Body);
        string text = await received.ReadToEndAsync();
        if (string.IsNullOrWhiteSpace(text) && !form.IsOptional)
            throw new BadHttpRequestException("This call needs a JSON body, which /openapi/v1.json describes.");

        var request = new ChangeRequest(http);
        try
        {
            request.Parse(text);
            request.Sort(form);
            return request;
        }
        catch (InvalidOperationException)
        {
            throw new BadHttpRequestException("The body has text that is not valid Unicode.");
        }
    }

    // Even a call that only stops trading must not go ahead if its sender wanted a preview.
    private static bool IsLikePreview(string name) => Names.IsSlipFor(name, "preview") || Names.KeyOf(name) == "DRYRUN";

    private void Parse(string text)
    {
        if (string.IsNullOrWhiteSpace(text))
            return;
        if (TryParseObject(text) is not { } body)
        {
            if (text.Split('"', '\'', '=', ':', '&', '{', ',').Any(IsLikePreview))
                throw new BadHttpRequestException(HowToPreview);
            Strays.Add("""The body is not a JSON object, such as {"reason":"why"}.""");
            return;
        }
        foreach (var property in body.EnumerateObject())
        {
            if (!_properties.TryAdd(property.Name, property.Value))
                Strays.Add($"This call takes {property.Name} only once.");
        }
    }

    private static JsonElement? TryParseObject(string text)
    {
        try
        {
            return JsonElement.Parse(text) is { ValueKind: JsonValueKind.Object } body ? body : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private void Sort(BodyForm form)
    {
        var query = _http.Request.Query;
        NoteStrays("property", _properties.Keys, [.. form.Names, .. _ofEveryBody]);
        NoteStrays("parameter", query.Keys, _ofEveryQuery);

        bool isPreview = false;
        if (query.ContainsKey("preview") && !bool.TryParse(query["preview"], out isPreview))
            throw new BadHttpRequestException(HowToPreview);
        int offset = 0;
        if (query.ContainsKey("offset") && !(int.TryParse(query["offset"], out offset) && offset >= 0))
            throw new BadHttpRequestException("offset must be a whole number, from 0.");
        Offset = offset;

        var own = _properties.Where(each => form.Names.Contains(each.Key, StringComparer.OrdinalIgnoreCase));
        Body = JsonSerializer.SerializeToElement(own.ToDictionary());
        Reason = ReadReason();
        Actor = new Actor(_http.User.Identity!.Name!, CallAsMade(hasBody: own.Any()))
        {
            Reason = Reason,
            // An empty one matches no plan, so a script with an unset variable is stopped.
            Expect = TextOf("expect"),
            IsPreview = isPreview,
        };
    }

    private void NoteStrays(string kind, IEnumerable<string> given, string[] taken)
    {
        const int MaxNamed = 20;
        var strays = given.Except(taken, StringComparer.OrdinalIgnoreCase).Select(AuditEntry.Shortened).ToList();
        if (strays.Exists(IsLikePreview))
            throw new BadHttpRequestException(HowToPreview);
        foreach (string name in strays.Take(MaxNamed))
            Strays.Add($"This call takes no {kind} {name}, only {Names.OneOf(taken)}.");
    }

    private string? ReadReason()
    {
        string? reason = TextOf("reason");
        if (reason?.Length > MaxReasonLength)
            throw new BadHttpRequestException($"reason must be text of at most {MaxReasonLength} characters.");
        return string.IsNullOrWhiteSpace(reason) ? null : reason;
    }

    /// <summary>From the body, or else from the address.</summary>
    private string? TextOf(string name)
    {
        var value = _properties.GetValueOrDefault(name);
        return value.ValueKind switch
        {
            JsonValueKind.String => value.GetString(),
            JsonValueKind.Undefined or JsonValueKind.Null => (string?)_http.Request.Query[name],
            _ => throw new BadHttpRequestException($"{name} must be text."),
        };
    }

    private string CallAsMade(bool hasBody)
    {
        string path = Uri.UnescapeDataString(_http.Request.Path.Value ?? "");
        string call = AuditEntry.Shortened(hasBody ? $"{path} {Body.GetRawText()}" : path);
        return Reason is null ? call : $"{call} reason: {Reason}";
    }
}
