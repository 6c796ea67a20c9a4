using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

internal sealed record BandRow(decimal TradesFrom, int Band);

/// <summary>
/// Reads the dated tables in the rules folder. The rows that share a date make one version of a table.
/// </summary>
internal sealed class RuleTableFiles(ConfigFolder folder, Faults faults)
{
    public static decimal? ReadTick(Row row, string column) => row.Number(column, Listing.MinTick, Listing.MaxTick, 6);

    public Dated<BandRow[]> ReadLiquidityBands() => Read("liquidity-bands", Bands);

    public RuleTables Read() =>
        new(
            Read("share-ticks", ShareTicks),
            Read("hi-cert-ticks", CertificateTicks),
            Read("hi-cert-limits", Limits),
            Read("hi-cert-spreads", Spreads),
            Read("hi-cert-classes", Classes),
            Read("hi-cert-otr", OtrLimits),
            Read("hi-cert-capacity", Capacities),
            Read("hi-cert-error-trades", ErrorTrades),
            Read("times", Times),
            Read("annual-closures", Closures)
        );

    private static BandRow[] Bands(List<Row> rows) => Ranges(rows, "trades_from", "trades_below", Band);

    private static BandRow Band(Row row, decimal from, decimal? below) =>
        new(from, (int)Whole(row, "band", RuleTables.BandCount));

    private static ShareTickRow[] ShareTicks(List<Row> rows) => Ranges(rows, "price_from", "price_below", ShareTick);

    private static ShareTickRow ShareTick(Row row, decimal from, decimal? below) =>
        new(from, [.. RuleColumns.TicksByBand.Select(column => Tick(row, column.Name))]);

    private static CertificateTickRow[] CertificateTicks(List<Row> rows) =>
        Bounded(rows, (row, upTo) => new CertificateTickRow(upTo, Tick(row, "tick")));

    private static LimitRow[] Limits(List<Row> rows) =>
        Bounded(rows, (row, upTo) => new LimitRow(upTo, Percent(row, "limit_1"), ByClass(row, "limit_2")));

    private static SpreadRow[] Spreads(List<Row> rows) =>
        Bounded(rows, (row, upTo) => new SpreadRow(upTo, Percent(row, "max_spread")));

    private static ClassRow[] Classes(List<Row> rows) =>
        EachOf(rows, "class", Enum.GetValues<CertificateClass>(), ClassOf);

    private static ClassRow[] ClassOf(CertificateClass type, List<Row> rows)
    {
        var row = OnlyRow(rows, "class");
        long maxValue = Whole(row, "max_value", Listing.MaxValueLimit);
        long maxQuantity = Whole(row, "max_quantity", Listing.MaxQuantityLimit);
        return [new ClassRow(type, maxValue, maxQuantity, Percent(row, "stress_percent"))];
    }

    private static OtrRow[] OtrLimits(List<Row> rows) => EachOf(rows, "role", [Role.Member, Role.Specialist], OtrOf);

    private static OtrRow[] OtrOf(Role role, List<Row> rows)
    {
        var row = OnlyRow(rows, "role");
        return [new OtrRow(role, Whole(row, "max_by_number"), Whole(row, "min_orders"), Whole(row, "max_by_volume"))];
    }

    private static CapacityRow[] Capacities(List<Row> rows) =>
        EachOf(rows, "class", Enum.GetValues<CertificateClass>(), CapacitiesOf);

    private static CapacityRow[] CapacitiesOf(CertificateClass type, List<Row> rows) =>
        Bounded(rows, (row, upTo) => new CapacityRow(type, upTo, (int)Whole(row, "tps", Membership.MaxTps)));

    private static ErrorTradeRow[] ErrorTrades(List<Row> rows) =>
        Bounded(rows, (row, upTo) => new ErrorTradeRow(upTo, ByClass(row, "up"), ByClass(row, "down")));

    private static AnnualClosure[] Closures(List<Row> rows) => [.. rows.Select(Closure)];

    // A cell at fault reads as 1, so that the rest of the file can still be checked.
    private static decimal Needed(Row row, string column, decimal? value)
    {
        row.Require(column);
        return value ?? 1;
    }

    private static long Whole(Row row, string column, long max = 1_000_000_000_000) =>
        (long)Needed(row, column, row.Whole(column, 1, max));

    private static decimal Tick(Row row, string column) => Needed(row, column, ReadTick(row, column));

    private static decimal Percent(Row row, string column) =>
        Needed(row, column, row.Number(column, Listing.MinPercent, Listing.MaxPercent, 4));

    private static ByClass ByClass(Row row, string prefix) =>
        new(Percent(row, $"{prefix}_leveraged"), Percent(row, $"{prefix}_investment"));

    private static T[] Bounded<T>(List<Row> rows, Func<Row, decimal?, T> read) =>
        Ranges(rows, "above", "up_to", (row, _, upTo) => read(row, upTo));

    // The ranges must run from zero to no limit, each starting where the one before ends.
    private static T[] Ranges<T>(
        List<Row> rows,
        string lowColumn,
        string highColumn,
        Func<Row, decimal, decimal?, T> read
    )
    {
        rows.ForEach(row => row.Require(lowColumn));
        var ranges = rows.Select(row => (Row: row, Low: Bound(row, lowColumn) ?? 0, High: Bound(row, highColumn)))
            .OrderBy(range => range.Low)
            .ToList();
        decimal? reached = 0;
        foreach (var (row, low, high) in ranges)
        {
            if (low > reached)
                row.Fault(lowColumn, FormattableString.Invariant($"the table has a gap from {reached} to {low}"));
            else if (low != reached)
                row.Fault(lowColumn, "this row overlaps the one before");
            if (high <= low)
                row.Fault(highColumn, $"it must be above {lowColumn}");
            reached = high;
        }

        if (reached is not null)
            ranges[^1].Row.Fault(highColumn, "the table has a gap above its last row; leave this cell empty");
        return [.. ranges.Select(range => read(range.Row, range.Low, range.High))];

        static decimal? Bound(Row row, string column) => row.Number(column, 0, Listing.MaxReferencePrice, 6);
    }

    private static T[] EachOf<TKey, T>(List<Row> rows, string column, TKey[] keys, Func<TKey, List<Row>, T[]> read)
        where TKey : struct, Enum
    {
        rows.ForEach(row => row.Require(column));
        var byKey = rows.ToLookup(row => row.Choice(column, keys.Select(Words.Of)));
        var missing = keys.Select(Words.Of).Where(name => !byKey.Contains(name)).ToList();
        if (missing.Count > 0)
            rows[0].Fault("from", $"the table of this date has no row for {Names.OneOf(missing)}");
        var present = keys.Where(key => byKey.Contains(Words.Of(key)));
        return [.. present.SelectMany(key => read(key, [.. byKey[Words.Of(key)]]))];
    }

    private static Row OnlyRow(List<Row> rows, string column)
    {
        foreach (var row in rows.Skip(1))
            row.Fault(column, $"line {rows[0].Line} has the same {column} and date");
        return rows[0];
    }

    private static TimeRow[] Times(List<Row> rows)
    {
        rows.ForEach(row => row.Require("time"));
        var times = EachOf(rows, "event", Enum.GetValues<MarketEvent>(), TimesOf);
        RequireOrder(MarketEvent.EntryStart, MarketEvent.EntryEnd);
        RequireOrder(MarketEvent.EntryStart, MarketEvent.AuctionDayEntryEnd);
        RequireOrder(MarketEvent.AuctionDayEntryEnd, MarketEvent.AuctionStart);
        RequireOrder(MarketEvent.AuctionStart, MarketEvent.AuctionEnd);
        RequireOrder(MarketEvent.ContinuousStart, MarketEvent.ContinuousEnd);
        return [.. times.Select(time => new TimeRow(time.Kind, time.Time))];

        void RequireOrder(MarketEvent earlier, MarketEvent later)
        {
            foreach (var time in times.Where(time => time.Kind == later))
            {
                if (times.Any(other => other.Kind == earlier && other.Time >= time.Time))
                    time.Row.Fault("time", $"it must be later than {Words.Of(earlier)}");
            }
        }
    }

    // Certificates have a choice of hours. Every other event has one time.
    private static (Row Row, MarketEvent Kind, TimeOnly Time)[] TimesOf(MarketEvent kind, List<Row> rows)
    {
        if (kind < MarketEvent.CertificateStart)
            rows = [OnlyRow(rows, "event")];
        return [.. rows.Select(row => (row, kind, row.Time("time") ?? default))];
    }

    private static AnnualClosure Closure(Row row)
    {
        if (!row.Has("days_from_easter"))
            row.Require("month", "day");
        return new(
            (int?)row.Whole("month", 1, 12),
            (int?)row.Whole("day", 1, 31),
            (int?)row.Whole("days_from_easter", -80, 80)
        );
    }

    private Dated<T[]> Read<T>(string name, Func<List<Row>, T[]> read)
    {
        var sheet = folder.Open($"rules/{name}.csv", RuleColumns.ByTable[name], faults);
        if (sheet is { IsReadable: true, Rows.Count: 0 })
            faults.Add($"{sheet.Name}, line 2, column 1", "the table has no rows");
        foreach (var row in sheet.Rows)
            row.Require("from");

        List<Dated<T[]>.Version> versions = [];
        foreach (var rows in sheet.Rows.GroupBy(row => row.Date("from")).OrderBy(rows => rows.Key))
        {
            if (rows.Key is { } from)
                versions.Add(new(from, read([.. rows])));
        }

        return new([.. versions]);
    }
}
