using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Commands;

/// <summary>Questions a new reference price or collar that looks like a slip of the hand.</summary>
internal static class LimitWarnings
{
    private const decimal LargeMovePercent = 10;

    // A decimal mark that was left out, or was taken for a thousands separator.
    private static readonly decimal[] _slips = [0.1m, 0.01m, 0.001m, 0.0001m, 10, 100, 1_000];

    public static IEnumerable<string> Between(InstrumentRules before, InstrumentRules after)
    {
        string isin = after.Listing.Isin;
        decimal old = before.Reference.Value;
        decimal now = after.Reference.Value;
        if (IsLargeMove(old, now))
        {
            string move = FormattableString.Invariant($"{Math.Abs(100 * (now - old) / old):#,0.#}%");
            string side = now > old ? "above" : "below";
            yield return $"{after.Reference} is {move} {side} the reference price of {isin}, {before.Reference}.{Suggest(old, now)}";
        }

        if (after.Limits.IsEmpty)
            yield return $"No price on the tick of {isin} lies inside its collar, so every order is refused.";
    }

    private static bool IsLargeMove(decimal old, decimal now) => 100 * Math.Abs(now - old) > LargeMovePercent * old;

    private static string Suggest(decimal old, decimal now)
    {
        decimal meant = _slips.Select(slip => now * slip).FirstOrDefault(price => !IsLargeMove(old, price));
        return meant == 0 ? "" : $" Did you mean {Price.From(meant)}?";
    }
}
