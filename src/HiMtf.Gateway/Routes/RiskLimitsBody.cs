using System.Text.Json;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;
using Microsoft.OpenApi;

namespace HiMtf.Gateway.Routes;

/// <summary>Reads one owner's limits for a scope. A null removes a limit, and an absence leaves it.</summary>
internal sealed class RiskLimitsBody : BodyForm<SetRiskLimits>
{
    private static readonly Dictionary<string, RiskMeasure> _measures = Enum.GetValues<RiskMeasure>()
        .ToDictionary(measure => measure.Name());

    private static readonly Dictionary<string, BreachAction> _actions = Enum.GetValues<BreachAction>()
        .ToDictionary(action => Words.Of(action));

    private static readonly string[] _properties = [.. _measures.Keys, "comp_id", "account", "on_breach", "owner"];

    public override IReadOnlyList<string> Names => _properties;

    /// <summary>For the OpenAPI document, as a C# type cannot tell a null from an absence.</summary>
    public override OpenApiSchema Describe()
    {
        const JsonSchemaType NumberOrNull = JsonSchemaType.Number | JsonSchemaType.Null;
        var text = new OpenApiSchema { Type = JsonSchemaType.String };
        var properties = _properties.ToDictionary(
            name => name,
            IOpenApiSchema (name) => _measures.ContainsKey(name) ? new OpenApiSchema { Type = NumberOrNull } : text
        );
        properties["restricted"] = new OpenApiSchema
        {
            Type = JsonSchemaType.Array | JsonSchemaType.Null,
            Items = text,
        };
        properties["unlisted_accounts"] = new OpenApiSchema
        {
            Type = JsonSchemaType.String,
            Enum = ["allow", "reject"],
        };
        properties["owner"] = new OpenApiSchema { Type = JsonSchemaType.String, Enum = ["firm", "venue"] };
        properties["on_breach"] = new OpenApiSchema { Type = JsonSchemaType.String, Enum = [.. _actions.Keys] };
        return new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            Description = "A null removes a limit, and an absence leaves it.",
            Properties = properties,
        };
    }

    /// <returns>With no firm, which the route's path has.</returns>
    /// <exception cref="InputException">With the properties that are of the wrong sort.</exception>
    public override SetRiskLimits Read(JsonElement body)
    {
        var command = new SetRiskLimits(new RiskScopeName(Firm: ""), []);
        List<string> faults = [];
        foreach (var property in body.EnumerateObject())
        {
            string name = property.Name.ToLowerInvariant();
            if (Add(command, name, property.Value) is { } longer)
                command = longer;
            else
                faults.Add(FaultOf(name));
        }
        return faults.Count == 0 ? command : throw new InputException([.. faults]);
    }

    /// <returns>Null if the property cannot have such a value.</returns>
    private static SetRiskLimits? Add(SetRiskLimits command, string name, JsonElement value)
    {
        bool isNull = value.ValueKind == JsonValueKind.Null;
        string? text = value.ValueKind == JsonValueKind.String ? value.GetString() : null;
        switch (name)
        {
            case "comp_id" or "account" or "on_breach" or "owner" when isNull:
                return command;
            case "comp_id" when text is not null:
                return command with { Scope = command.Scope with { CompId = text } };
            case "account" when text is not null:
                return command with { Scope = command.Scope with { Account = text } };
            case "on_breach" when _actions.TryGetValue(text ?? "", out var action):
                return command with { OnBreach = action };
            case "owner" when text is "firm" or "venue":
                return command with { IsVenues = text == "venue" };
            case "unlisted_accounts" when isNull || text is "allow" or "reject":
                command.Values[RiskMeasure.UnlistedAccounts] = text == "reject" ? 0 : null;
                return command;
            case "unlisted_accounts":
                return null;
            case "restricted":
                return IsinsOf(value) is { } isins ? command with { Restricted = isins } : null;
        }

        decimal number = 0;
        bool isNumber = value.ValueKind == JsonValueKind.Number && value.TryGetDecimal(out number);
        if (!_measures.TryGetValue(name, out var measure) || !(isNumber || isNull))
            return null;
        command.Values[measure] = isNull ? null : number;
        return command;
    }

    private static string[]? IsinsOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => [],
            JsonValueKind.String => value.GetString()!.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            JsonValueKind.Array when value.EnumerateArray().All(isin => isin.ValueKind == JsonValueKind.String) =>
                value.Deserialize<string[]>(),
            _ => null,
        };

    private static string FaultOf(string name) =>
        name switch
        {
            "comp_id" or "account" => $"{name} must be text.",
            "on_breach" => $"on_breach must be one of {string.Join(", ", _actions.Keys)}.",
            "owner" => "owner must be firm or venue.",
            "unlisted_accounts" => "unlisted_accounts must be reject; or allow or null to remove it.",
            "restricted" => "restricted must be ISINs, in an array or with spaces between; or null to remove it.",
            _ => $"{name} must be a number from 0 to {_measures[name].MaxValue()}; or null to remove it.",
        };
}
