using Row = System.Collections.Generic.Dictionary<string, decimal>;

namespace HiMtf.Tests.Model;

/// <summary>The rule tables, read from the shipped files. Each of these has one version.</summary>
internal static class Tables
{
    private static readonly Table _shareTicks = new("share-ticks", "price_below");
    private static readonly Table _ticks = new("hi-cert-ticks", "up_to");
    private static readonly Table _limits = new("hi-cert-limits", "up_to");
    private static readonly Table _spreads = new("hi-cert-spreads", "up_to");
    private static readonly Table _errors = new("hi-cert-error-trades", "up_to");

    public static decimal ShareTick(decimal price, int band) => _shareTicks.Below(price)[$"band_{band}"];

    public static decimal CertificateTick(decimal price) => _ticks.UpTo(price)["tick"];

    public static decimal Limit1(decimal reference) => _limits.UpTo(reference)["limit_1"];

    public static decimal Limit2(decimal reference, bool isLeveraged) =>
        _limits.UpTo(reference)[isLeveraged ? "limit_2_leveraged" : "limit_2_investment"];

    public static decimal Spread(decimal reference) => _spreads.UpTo(reference)["max_spread"];

    public static decimal ErrorThreshold(decimal fair, bool isUp, bool isLeveraged) =>
        _errors.UpTo(fair)[$"{(isUp ? "up" : "down")}_{(isLeveraged ? "leveraged" : "investment")}"];

    private sealed class Table
    {
        private readonly List<(decimal Bound, Row Row)> _rows = [];

        public Table(string name, string boundColumn)
        {
            var lines = File.ReadLines(Repository.PathOf($"config/rules/{name}.csv"))
                .Where(line => !line.StartsWith('#'))
                .Select(line => line.Split(',')[1..])
                .ToList();
            foreach (string[] cells in lines.Skip(1))
            {
                var figures = cells.Select(cell => cell == "" ? decimal.MaxValue : Number(cell));
                var row = lines[0].Zip(figures).ToDictionary();
                _rows.Add((row[boundColumn], row));
            }
        }

        public Row Below(decimal value) => _rows.Find(row => value < row.Bound).Row;

        public Row UpTo(decimal value) => _rows.Find(row => value <= row.Bound).Row;
    }
}
