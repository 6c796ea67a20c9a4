using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.OpenApi;

namespace HiMtf.Gateway.Admin;

/// <summary>The properties that a change takes, for reading its body and for describing it.</summary>
internal abstract class BodyForm
{
    public abstract IReadOnlyList<string> Names { get; }

    /// <summary>No body at all means the same as {}.</summary>
    public bool IsOptional { get; init; }

    /// <summary>The type that OpenAPI describes it by; or null if <see cref="Describe"/> does.</summary>
    public virtual Type? Type => null;

    public virtual OpenApiSchema Describe() => new() { Type = JsonSchemaType.Object };
}

internal abstract class BodyForm<T> : BodyForm
{
    /// <param name="body">An object with no properties but those of <see cref="BodyForm.Names"/>.</param>
    public abstract T Read(JsonElement body);
}

/// <summary>For a change that takes only what all take.</summary>
internal sealed class NoBody : BodyForm<object?>
{
    public NoBody() => IsOptional = true;

    public override IReadOnlyList<string> Names => [];

    public override object? Read(JsonElement body) => null;
}

/// <summary>A body that a record declares. A parameter with no default is required.</summary>
internal sealed class RecordBody<T> : BodyForm<T>
{
    private static readonly JsonSerializerOptions _options = new(JsonSerializerOptions.Web)
    {
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
        AllowDuplicateProperties = false,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    public override IReadOnlyList<string> Names => [.. Properties.Select(property => property.Name)];
    public override Type Type => typeof(T);

    private static IList<JsonPropertyInfo> Properties => _options.GetTypeInfo(typeof(T)).Properties;

    // The library's own messages are meant for a programmer, and name our types.
    public override T Read(JsonElement body)
    {
        var given = body.EnumerateObject().Select(property => property.Name);
        var required = Properties.Where(property => property.IsRequired).Select(property => property.Name);
        if (required.Except(given, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } missing)
            throw new BadHttpRequestException($"The body needs {missing}.");
        try
        {
            return body.Deserialize<T>(_options)!;
        }
        catch (JsonException e)
        {
            // Strays were sorted out beforehand, but not those in a nested object.
            string name = e.Path?.TrimStart('$', '.') ?? "";
            string orStray = name.Contains('.') ? " is a property that this call does not take, or" : "";
            var type = Properties.FirstOrDefault(property => property.Name == name)?.PropertyType;
            bool isNumber = type == typeof(decimal) || type == typeof(decimal?);
            throw new BadHttpRequestException(
                $"{name}{orStray} has a value of the wrong type or form, which /openapi/v1.json describes."
                    + (isNumber ? " JSON writes a number with a point and no quotes: 48.20." : "")
            );
        }
    }
}
