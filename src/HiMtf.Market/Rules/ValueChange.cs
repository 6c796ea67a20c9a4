using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace HiMtf.Market.Rules;

/// <summary>
/// One value before and after a change: a number, text, a flag, or null for none. It is stored as JSON.
/// </summary>
/// <param name="Subject">Whose value it is, such as an ISIN or a firm.</param>
/// <param name="Name">As the admin API or the configuration names it.</param>
internal sealed partial record ValueChange(string Subject, string Name, JsonNode? Old, JsonNode? New)
{
    /// <summary>It moves by itself, as a clock does, so that is no cause for a new preview.</summary>
    [JsonIgnore]
    public bool Drifts { get; init; }

    /// <summary>Those whose values differ.</summary>
    public static List<ValueChange> Among(params IEnumerable<ValueChange> candidates) =>
        [.. candidates.Where(change => !JsonNode.DeepEquals(change.Old, change.New))];

    /// <summary>To two decimals. Null unless both are numbers, and the old one is above 0.</summary>
    public decimal? ChangePercent()
    {
        if (NumberOf(Old) is not (> 0 and var old) || NumberOf(New) is not { } now)
            return null;

        return decimal.Round(100 * (now - old) / old, 2);
    }

    /// <summary>As "IT0001345443, reference price: from 49 to 48.2".</summary>
    public override string ToString()
    {
        string name = WordBreak().Replace(Name, " ").ToLowerInvariant();
        return $"{Subject}, {name}: from {TextOf(Old)} to {TextOf(New)}";
    }

    public static decimal? NumberOf(JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.Number ? value.Deserialize<decimal>() : null;

    private static string TextOf(JsonNode? value) =>
        value?.GetValueKind() switch
        {
            null => "none",
            JsonValueKind.True => "yes",
            JsonValueKind.False => "no",
            _ => value.ToString(),
        };

    [GeneratedRegex("_|(?<=[a-z0-9])(?=[A-Z])|(?<=[a-z])(?=[0-9])")]
    private static partial Regex WordBreak();
}
