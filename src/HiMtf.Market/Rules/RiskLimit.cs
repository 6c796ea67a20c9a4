namespace HiMtf.Market.Rules;

/// <summary>What a member risk limit holds down. Each is a column of risk-limits.csv.</summary>
internal enum RiskMeasure : byte
{
    MaxOrderQuantity,
    MaxOrderValue,
    MaxOpenOrders,
    MaxOpenValue,
    MaxGrossValue,
    MaxLongValue,
    MaxShortValue,
    MaxPositionValue,
    MaxOrdersPerSecond,
    MaxRepeats,
    Restricted,
    UnlistedAccounts,
}

/// <summary>From the mildest to the severest.</summary>
internal enum BreachAction : byte
{
    Alert,
    Reject,
    Block,
    Cancel,
}

/// <summary>A firm, one of its sessions, or one of its accounts.</summary>
internal sealed record RiskScopeName(string Firm, string? CompId = null, string? Account = null)
{
    public const int MaxAccountLength = 64;

    /// <summary>As "account RETAIL of BANK1".</summary>
    public string WithFirm() => this is { CompId: null, Account: null } ? Firm : $"{this} of {Firm}";

    public override string ToString()
    {
        if (CompId is not null)
            return $"session {CompId}";
        return Account is null ? Firm : $"account {Account}";
    }
}

/// <summary>One limit of one scope. It is stored as JSON.</summary>
/// <param name="Value">A count, or euro. For a limit that is no number, it is 0.</param>
internal sealed record RiskLimit(RiskScopeName Scope, RiskMeasure Measure, decimal Value, BreachAction OnBreach)
{
    /// <summary>The most that the venue's file may have.</summary>
    public const int MaxOfVenue = 100_000;

    /// <summary>The most that one firm may set for itself, and the most that the operator may set for it.</summary>
    public const int MaxOfFirm = 1_000;

    public const int MaxIsins = 1_000;

    /// <summary>The restricted instruments.</summary>
    public string[]? Isins { get; init; }
}

internal static class RiskMeasures
{
    public const int Count = (int)RiskMeasure.UnlistedAccounts + 1;

    private static readonly string[] _names =
    [
        .. Enum.GetValues<RiskMeasure>().Select(measure => Words.Of(measure).Replace('-', '_')),
    ];

    /// <summary>The name of its column, such as max_open_value.</summary>
    public static string Name(this RiskMeasure measure) => _names[(int)measure];

    public static bool IsInEuro(this RiskMeasure measure) =>
        measure is RiskMeasure.MaxOrderValue or (>= RiskMeasure.MaxOpenValue and <= RiskMeasure.MaxPositionValue);

    /// <summary>Whether it limits a figure that orders and trades add up to.</summary>
    public static bool IsRunning(this RiskMeasure measure) =>
        measure is >= RiskMeasure.MaxOpenOrders and <= RiskMeasure.MaxPositionValue;

    public static bool IsNumber(this RiskMeasure measure) => measure < RiskMeasure.Restricted;

    /// <summary>Whether it limits the orders of one second.</summary>
    public static bool IsRate(this RiskMeasure measure) =>
        measure is RiskMeasure.MaxOrdersPerSecond or RiskMeasure.MaxRepeats;

    /// <summary>The highest such limit. That of a rate is low, because the time of each order is remembered.</summary>
    public static decimal MaxValue(this RiskMeasure measure) => measure.IsRate() ? 1_000_000 : 1_000_000_000_000_000;

    /// <returns>What is wrong with this value for such a limit; or null.</returns>
    public static string? FindFault(this RiskMeasure measure, decimal value)
    {
        decimal most = measure.MaxValue();
        int decimals = measure.IsInEuro() ? 2 : 0;
        if (value >= 0 && value <= most && decimal.Round(value, decimals) == value)
            return null;
        string sort = measure.IsInEuro() ? "euro, with at most two decimals," : "a whole number";
        return FormattableString.Invariant($"{measure.Name()} must be {sort} from 0 to {most}.");
    }
}
