using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>Questions risk limits that end a protection, stop a firm at once, or look like a slip.</summary>
internal static class RiskWarnings
{
    private const decimal LargeFactor = 10;

    /// <summary>The gravest come first.</summary>
    public static List<string> Between(IEnumerable<RiskLimit> before, IEnumerable<RiskLimit> after, MarketState state)
    {
        var old = before.ToDictionary(KeyOf);
        var now = after.ToDictionary(KeyOf);
        var edited = now.Values.Where(limit => old.GetValueOrDefault(KeyOf(limit))?.Value != limit.Value).ToList();
        var warnings = OfUse(edited, state)
            .Concat(old.Values.SelectMany(was => OfChange(was, now.GetValueOrDefault(KeyOf(was)))))
            .Concat(OfLookalikeAccounts(edited, state));
        return warnings.Abridged();
    }

    private static (RiskScopeName, RiskMeasure) KeyOf(RiskLimit limit) => (limit.Scope, limit.Measure);

    private static string NameOf(RiskLimit limit) => $"The {limit.Measure.Name()} of {limit.Scope.WithFirm()}";

    private static IEnumerable<string> OfChange(RiskLimit was, RiskLimit? will)
    {
        if (will is null)
        {
            yield return $"{NameOf(was)} is removed.";
            yield break;
        }

        if (will.OnBreach == BreachAction.Alert && was.OnBreach != BreachAction.Alert)
            yield return $"{NameOf(was)} only alerts from now on, and refuses no order.";
        if (was.Isins?.Except(will.Isins!).ToList() is [_, ..] freed)
            yield return $"No longer restricted for {was.Scope.WithFirm()}: {string.Join(' ', freed)}. "
                + "A new list takes the place of the old one.";
        bool isFarOff = will.Value >= LargeFactor * was.Value || was.Value >= LargeFactor * will.Value;
        if (isFarOff && will.Value != was.Value)
            yield return FormattableString.Invariant($"{NameOf(was)} goes from {was.Value:N0} to {will.Value:N0}.");
    }

    private static IEnumerable<string> OfUse(List<RiskLimit> limits, MarketState state)
    {
        var running = limits.FindAll(limit => limit.Measure.IsRunning());
        using var use = new RiskUse(state, running.Select(limit => limit.Scope));
        foreach (var limit in running)
        {
            if (use.Of(limit.Scope, limit.Measure) is not { } used || used <= limit.Value)
                continue;
            yield return FormattableString.Invariant(
                $"{NameOf(limit)} is set to {limit.Value:#,0.##}, and at least {used:#,0.##} is in use already."
            );
        }
    }

    private static IEnumerable<string> OfLookalikeAccounts(List<RiskLimit> limits, MarketState state)
    {
        var names = limits.Select(limit => limit.Scope).Where(name => name.Account is not null).Distinct();
        var added = names.Where(name => !state.Risk.ByName.ContainsKey(name)).ToList();
        if (added.Count == 0)
            return [];
        var byAccount = added.ToLookup(name => name.Account!.Trim(), StringComparer.OrdinalIgnoreCase);
        return from other in state.Risk.Scopes.Select(scope => scope.Name).Concat(added)
            where other.Account is not null
            from name in byAccount[other.Account!.Trim()]
            where name.Account != other.Account && name.Firm.Equals(other.Firm, StringComparison.OrdinalIgnoreCase)
            select $"{name.Firm} has limits for account '{other.Account}', and '{name.Account}' is another account.";
    }
}
