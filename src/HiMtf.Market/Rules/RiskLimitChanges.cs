using System.Text.Json.Nodes;

namespace HiMtf.Market.Rules;

internal static class RiskLimitChanges
{
    /// <summary>Each limit that is new, gone, or has another value or action.</summary>
    public static List<ValueChange> Between(IEnumerable<RiskLimit> before, IEnumerable<RiskLimit> after)
    {
        var old = before.ToDictionary(limit => (limit.Scope, limit.Measure));
        var now = after.ToDictionary(limit => (limit.Scope, limit.Measure));
        List<ValueChange> changes = [];
        foreach (var key in old.Keys.Union(now.Keys))
        {
            var (was, will) = (old.GetValueOrDefault(key), now.GetValueOrDefault(key));
            string subject = key.Scope.WithFirm();
            changes.Add(new(subject, key.Measure.Name(), ValueOf(was), ValueOf(will)));
            if (will is not null)
                changes.Add(new(subject, $"{key.Measure.Name()}_on_breach", ActionOf(was), ActionOf(will)));
        }

        return ValueChange.Among(changes);
    }

    private static JsonNode? ValueOf(RiskLimit? limit) =>
        limit switch
        {
            { Isins: { } isins } => string.Join(' ', isins),
            { Measure: RiskMeasure.UnlistedAccounts } => "reject",
            _ => (JsonNode?)limit?.Value,
        };

    private static string ActionOf(RiskLimit? limit) => Words.Of(limit?.OnBreach ?? BreachAction.Reject);
}
