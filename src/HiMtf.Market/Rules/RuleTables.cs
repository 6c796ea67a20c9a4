namespace HiMtf.Market.Rules;

/// <summary>Something that changes by notice. The oldest version also serves earlier dates.</summary>
/// <param name="Versions">Oldest first, and at least one.</param>
internal sealed record Dated<T>(Dated<T>.Version[] Versions)
{
    public T On(DateOnly date)
    {
        int i = Versions.Length - 1;
        while (i > 0 && Versions[i].From > date)
            i--;
        return Versions[i].Value;
    }

    internal sealed record Version(DateOnly From, T Value);
}

/// <summary>The tables of the rulebook. Rows are in ascending order.</summary>
internal sealed record RuleTables(
    Dated<ShareTickRow[]> ShareTicks,
    Dated<CertificateTickRow[]> CertificateTicks,
    Dated<LimitRow[]> Limits,
    Dated<SpreadRow[]> Spreads,
    Dated<ClassRow[]> Classes,
    Dated<OtrRow[]> Otr,
    Dated<CapacityRow[]> Capacity,
    Dated<ErrorTradeRow[]> ErrorTrades,
    Dated<TimeRow[]> Times,
    Dated<AnnualClosure[]> AnnualClosures
)
{
    public const int BandCount = 6;
}

/// <summary>A row of a Hi-Cert table: it includes its upper bound, and the last row has none.</summary>
internal interface IBoundedRow
{
    decimal? UpTo { get; }
}

internal static class BoundedRows
{
    public static T RowFor<T>(this IEnumerable<T> rows, decimal value)
        where T : IBoundedRow => rows.First(row => row.UpTo is null || value <= row.UpTo);
}

internal sealed record ByClass(decimal Leveraged, decimal Investment)
{
    public Percent For(CertificateClass type) =>
        Percent.From(type == CertificateClass.Leveraged ? Leveraged : Investment);
}

/// <summary>A row of RTS 11: it includes its lower bound.</summary>
internal sealed record ShareTickRow(decimal PriceFrom, decimal[] TickByBand);

internal sealed record CertificateTickRow(decimal? UpTo, decimal Tick) : IBoundedRow;

internal sealed record LimitRow(decimal? UpTo, decimal Limit1Percent, ByClass Limit2Percent) : IBoundedRow;

internal sealed record SpreadRow(decimal? UpTo, decimal Percent) : IBoundedRow;

internal sealed record ErrorTradeRow(decimal? UpTo, ByClass UpPercent, ByClass DownPercent) : IBoundedRow;

internal sealed record CapacityRow(CertificateClass Class, decimal? UpTo, int Tps) : IBoundedRow;

internal sealed record ClassRow(CertificateClass Class, decimal MaxValue, long MaxQuantity, decimal StressPercent);

internal sealed record OtrRow(Role Role, long MaxByNumber, long MinOrders, long MaxByVolume);

internal enum MarketEvent
{
    EntryStart,
    EntryEnd,
    AuctionDayEntryEnd,
    AuctionStart,
    AuctionEnd,
    ContinuousStart,
    ContinuousEnd,
    CertificateStart,
    CertificateEnd,
    DynamicPriceUpdate,
}

internal sealed record TimeRow(MarketEvent Event, TimeOnly Time);

/// <summary>A day on which the market is closed every year: a fixed date, or one that follows Easter.</summary>
internal sealed record AnnualClosure(int? Month, int? Day, int? DaysFromEaster);
