using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Commands;

/// <summary>Questions a price or a price limit that looks like a slip of the hand, or that ends a protection.</summary>
internal static class PriceWarnings
{
    private const decimal LargeMovePercent = 10;
    private const decimal LargeFactor = 4;

    // A decimal mark that was left out, or was taken for a thousands separator.
    private static readonly decimal[] _slips = [0.1m, 0.01m, 0.001m, 0.0001m, 10, 100, 1_000];

    public static IEnumerable<string> Between(InstrumentRules before, InstrumentRules after)
    {
        string isin = after.Listing.Isin;
        string?[] warnings =
        [
            OfPrice(after.Reference, before),
            OfLimit("collar", isin, before.Collar, after.Collar),
            OfLimit("Limit 2", isin, before.Limit2, after.Limit2),
            OfLimit("widest spread", isin, before.Spread, after.Spread),
            after.Limits.IsEmpty
                ? $"No price on the tick of {isin} lies inside its collar, so every order is refused."
                : null,
        ];
        return warnings.OfType<string>();
    }

    /// <returns>Null if the price is near the instrument's reference price.</returns>
    public static string? OfPrice(Price typed, InstrumentRules rules)
    {
        decimal reference = rules.Reference.Value;
        if (!IsLargeMove(reference, typed.Value))
            return null;
        decimal meant = _slips.Select(slip => typed.Value * slip).FirstOrDefault(near => !IsLargeMove(reference, near));
        string question = meant == 0 ? "" : $" Did you mean {Price.From(meant)}?";
        string distance = Distance(typed, rules.Reference);
        return $"{typed} is {distance} the reference price of {rules.Listing.Isin}, {rules.Reference}.{question}";
    }

    /// <summary>As "12.5% above".</summary>
    public static string Distance(Price price, Price from)
    {
        decimal percent = Math.Abs(100 * (price.Value - from.Value) / from.Value);
        return FormattableString.Invariant($"{percent:#,0.#}% {(price > from ? "above" : "below")}");
    }

    private static bool IsLargeMove(decimal old, decimal now) => 100 * Math.Abs(now - old) > LargeMovePercent * old;

    private static string? OfLimit(string name, string isin, Percent old, Percent now)
    {
        if (old == now || old == Percent.Unlimited)
            return null;
        if (now == Percent.Unlimited)
            return $"The {name} of {isin} is switched off.";
        bool isLargeChange = now.Value >= LargeFactor * old.Value || old.Value >= LargeFactor * now.Value;
        return isLargeChange
            ? FormattableString.Invariant($"The {name} of {isin} goes from {old.Value}% to {now.Value}%.")
            : null;
    }
}
