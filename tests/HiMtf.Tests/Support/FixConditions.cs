namespace HiMtf.Tests;

/// <summary>The fields that FIX 4.4 requires under a condition, which no dictionary can express.</summary>
internal static class FixConditions
{
    /// <summary>When a message has all of the first fields, it must have one of the tags. A * is any value.</summary>
    private static readonly (string When, int[] OneOf)[] _table =
    [
        ("43=Y", [122]),
        ("48=*", [22]),
        ("35=3|373=1", [371]),
        ("35=8|150=F", [31]),
        ("35=8|150=F", [32]),
        ("35=8|150=H", [19]),
        ("35=8|150=5", [41]),
        ("35=8|150=0", [38]),
        ("35=8|40=2", [44]),
        ("35=8|40=3", [99]),
        ("35=8|40=4", [99]),
        ("35=8|40=P", [18]),
        ("35=8|59=6", [432, 126]),
        ("35=8|912=*", [584]),
        ("35=r|531=0", [532]),
        ("35=b|297=5", [300]),
        ("35=b|296=*", [311]),
        ("35=b|295=*", [304]),
        ("35=W|269=*", [270]),
        ("35=X|279=0", [269]),
        ("35=X|279=0", [270]),
        ("35=X|279=*", [55, 278]),
        ("35=h|340=6", [567]),
        ("35=y|393=*", [893]),
    ];

    private static readonly ((int Tag, string Value)[] When, int[] OneOf)[] _rules =
    [
        .. _table.Select(rule => (Parse(rule.When), rule.OneOf)),
    ];

    public static void Check(Wire message)
    {
        foreach (var (when, oneOf) in _rules)
        {
            if (Array.TrueForAll(when, wanted => Has(message, wanted)) && oneOf.All(tag => message[tag] is null))
                Assert.Fail($"FIX 4.4 requires {string.Join(" or ", oneOf)} with {string.Concat(when)}: {message}");
        }
    }

    private static (int, string)[] Parse(string fields) =>
        [.. new Wire(fields).Fields.Select(field => (int.Parse(field.Tag, null), field.Value))];

    private static bool Has(Wire message, (int Tag, string Value) wanted) =>
        message[wanted.Tag] is { } value && (wanted.Value == "*" || value == wanted.Value);
}
