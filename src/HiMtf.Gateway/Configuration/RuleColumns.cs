using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>The columns of the tables in the rules folder. Every table is dated, and needs all its columns.</summary>
internal static class RuleColumns
{
    public static readonly Column[] TicksByBand = Numbers([
        .. Enumerable.Range(1, RuleTables.BandCount).Select(band => $"band_{band}"),
    ]);

    private static readonly Column[] _range = [Column.Number("above", "oltre"), Column.Number("up_to", "fino a")];
    private static readonly Column _class = new("class", "classe");

    public static IReadOnlyDictionary<string, Columns> ByTable { get; } =
        new Dictionary<string, Column[]>
        {
            ["share-ticks"] =
            [
                Column.Number("price_from", "prezzo da"),
                Column.Number("price_below", "prezzo sotto"),
                .. TicksByBand,
            ],
            ["liquidity-bands"] =
            [
                .. Numbers("trades_from", "trades_below"),
                CommonColumns.Band with
                {
                    HoldsNumbers = true,
                },
            ],
            ["hi-cert-ticks"] = [.. _range, Column.Number("tick")],
            ["hi-cert-limits"] = [.. _range, .. Numbers("limit_1", "limit_2_leveraged", "limit_2_investment")],
            ["hi-cert-spreads"] = [.. _range, Column.Number("max_spread")],
            ["hi-cert-error-trades"] =
            [
                .. _range,
                .. Numbers("up_leveraged", "down_leveraged", "up_investment", "down_investment"),
            ],
            ["hi-cert-capacity"] = [_class, .. _range, Column.Number("tps")],
            ["hi-cert-classes"] =
            [
                _class,
                CommonColumns.MaxValue,
                CommonColumns.MaxQuantity,
                Column.Number("stress_percent"),
            ],
            ["hi-cert-otr"] = [CommonColumns.Role, .. Numbers("max_by_number", "min_orders", "max_by_volume")],
            ["times"] = [new("event", "evento"), new("time", "ora, orario")],
            ["annual-closures"] =
            [
                Column.Number("month", "mese"),
                Column.Number("day", "giorno"),
                Column.Number("days_from_easter"),
                CommonColumns.Name,
            ],
        }.ToDictionary(table => table.Key, table => new Columns([CommonColumns.From, .. table.Value], []));

    private static Column[] Numbers(params string[] names) => Array.ConvertAll(names, name => Column.Number(name));
}
