using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Records;

/// <summary>What members need to know of an instrument. Prices are absent where a gap has hidden them.</summary>
/// <param name="Phase">By the clock alone.</param>
internal readonly record struct Standing(bool IsListed, Phase Phase, OperatorHalts Halts, long BreakerUntilUs)
{
    public Price Reference { get; init; }

    public PriceRange Limits { get; init; }

    public Percent Collar { get; init; }

    public int? Band { get; init; }

    public decimal? CollarPercent => Collar == Percent.Unlimited || Collar == default ? null : Collar.Value;

    /// <summary>Every halt that it is under, with spaces between.</summary>
    public string Halt => string.Join(' ', NamesOf(Halts, BreakerUntilUs));

    public static List<string> NamesOf(OperatorHalts halts, long breakerUntilUs)
    {
        (bool IsOn, string Name)[] all =
        [
            (halts.HasFlag(OperatorHalts.OfInstrument), "operator"),
            (halts.HasFlag(OperatorHalts.OfSegment), "segment"),
            (breakerUntilUs != 0, "circuit-breaker"),
        ];
        return [.. all.Where(halt => halt.IsOn).Select(halt => halt.Name)];
    }
}

/// <summary>A change to an instrument, and how it stands afterwards.</summary>
internal sealed record InstrumentRow(long TimeUs, string Isin, string Event, string Cause, Standing After) : RecordRow
{
    public static readonly (string, Func<InstrumentRow, object?>)[] Columns =
    [
        ("time", row => RecordSheet.Utc(row.TimeUs)),
        ("isin", row => row.Isin),
        ("event", row => row.Event),
        ("cause", row => row.Cause),
        ("reference_price", row => row.After.Reference.ValueOrNull),
        ("low_limit", row => row.After.Reference.Exists ? row.After.Limits.Low.Value : null),
        ("high_limit", row => row.After.Reference.Exists ? row.After.Limits.High.Value : null),
        ("phase", row => Words.Of(row.After.Phase)),
        ("halt", row => row.After.Halt),
        ("collar_percent", row => row.After.CollarPercent),
        ("band", row => row.After.Band),
    ];

    public override RecordTable Table => RecordTable.Events;

    public override Subjects Subjects => new(TimeUs, Isin);
}
