using System.Text.Json;
using System.Text.Json.Serialization;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

/// <summary>The tables of config/rules, for a program that has no such files. A test keeps the two equal.</summary>
internal static class BuiltInTables
{
    private static readonly JsonSerializerOptions _options = new() { Converters = { new JsonStringEnumConverter() } };
    private static readonly Lazy<RuleTables> _tables = new(Read);

    public static RuleTables Tables => _tables.Value;

    private static RuleTables Read()
    {
        using var json = typeof(BuiltInTables).Assembly.GetManifestResourceStream("tables.json")!;
        return JsonSerializer.Deserialize<RuleTables>(json, _options)!;
    }
}
