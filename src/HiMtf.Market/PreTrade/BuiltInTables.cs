using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.PreTrade;

/// <summary>The tables of config/rules, for a program that has no such files. The build embeds them.</summary>
internal static class BuiltInTables
{
    private static readonly Lazy<RuleTables> _tables = new(Read);

    public static RuleTables Tables => _tables.Value;

    private static RuleTables Read()
    {
        using var resource = typeof(BuiltInTables).Assembly.GetManifestResourceStream("tables.json")!;
        byte[] json = new byte[resource.Length];
        resource.ReadExactly(json);
        return StoredJson.FromUtf8<RuleTables>(json);
    }
}
