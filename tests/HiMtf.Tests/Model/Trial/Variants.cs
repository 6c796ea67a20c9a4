using static HiMtf.Tests.Model.Calendar;

namespace HiMtf.Tests.Model;

/// <summary>The configurations that a trial starts on and reloads. They are few, because loading one is slow.</summary>
internal static class Variants
{
    public static readonly string[] Firms = ["BANK1", "BANK2", "SPEC"];

    private static readonly string[] _selfTrade = ["allow", "cancel-resting", "cancel-incoming", "allow"];

    /// <summary>A Friday, so that an auction moves; a Monday; and a whole week, which then has no auction.</summary>
    private static readonly DateTime[] _holidays =
    [
        new(2026, 10, 23),
        new(2026, 10, 26),
        .. Enumerable.Range(9, 5).Select(day => new DateTime(2026, 11, day)),
    ];

    public static IReadOnlyList<Terms> All { get; } = [.. Enumerable.Range(0, 12).Select(Draw)];

    /// <summary>The same, with risk limits, and with one certificate in dollars.</summary>
    public static IReadOnlyList<Terms> WithRisk { get; } = [.. All.Select(AddRisk)];

    private static Terms Draw(int seed)
    {
        var random = new Random(seed);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        Membership Member(string compId, string firm, string role) =>
            new(compId, firm, role) { SelfTrade = Any(_selfTrade), CancelsOnDisconnect = Any(true, false) };

        Listing[] listings =
        [
            new(Protected, Kind.Certificate, Any(100m, 100m, 92m), 1)
            {
                Specialist = "SPEC",
                Collar = Any<decimal?>(null, null, 10),
                Start = Any(At(9, 5), At(9, 5), At(8, 10)),
                End = Any(At(17, 30), At(17, 30), At(20, 0)),
            },
            new(Bull, Kind.Certificate, Any(70m, 70m, 74m), 10)
            {
                Specialist = "SPEC",
                IsLeveraged = true,
                IsBidOnly = Any(false, false, true),
                Start = Any(At(8, 10), At(8, 10), At(14, 30)),
                End = Any(At(18, 30), At(21, 55)),
            },
            new(Aim, Kind.Aim, Any(5m, 5m, 4.8m), Any(10, 10, 20))
            {
                Band = Any(1, 2),
                BandRisesOn = new(2026, 10, 19),
                Collar = Any<decimal?>(null, null, 10),
            },
            new(Lajatico, Kind.Auction, Any(49m, 49m, 51m), 1)
            {
                Band = Any(1, 2),
                BandRisesOn = new(2026, 12, 22),
                Collar = Any<decimal?>(null, null, 4),
                PeriodStart = new(2025, 10, 20),
                MinPeriodVolume = 30,
                ResetTurnover = 3_000,
            },
        ];
        Membership[] members =
        [
            Member("BANK1A", "BANK1", "member"),
            Member("BANK1B", "BANK1", "member"),
            Member("BANK2A", "BANK2", "member"),
            Member("SPECDESK", "SPEC", "member"),
            Member("SPECQUOTE", "SPEC", "specialist"),
        ];
        return new Terms(listings, members, _holidays) { MaxRfeOrders = Any(1, 2, 10, 10) };
    }

    private static Terms AddRisk(Terms terms, int seed)
    {
        var dice = new Dice(new Random(seed));
        decimal? rate = dice.Any<decimal?>(0.9137m, 0.9137m, 1.10000001m, null);

        // A row of the file has one action for all its limits.
        var rows = Enumerable.Range(0, 6).Select(_ => RiskGenerator.AnyLimit(dice)).GroupBy(limit => limit.Scope);
        var limits = rows.SelectMany(row =>
            row.DistinctBy(limit => limit.Name).Select(limit => limit with { Action = row.First().Action })
        );
        return terms with
        {
            Listings =
            [
                .. terms.Listings.Select(listing => listing.Isin == Bull ? listing with { EurRate = rate } : listing),
            ],
            RiskLimits = [.. limits],
        };
    }

    private static string RiskFile(Limit[] limits)
    {
        string[] names = [.. limits.Select(limit => limit.Name).Distinct()];
        return Lines(
            string.Join(',', ["firm,comp_id,account,on_breach", .. names]),
            limits.GroupBy(limit => limit.Scope).Select(Row)
        );

        string Row(IGrouping<Scope, Limit> row) =>
            $"{row.Key.Firm},{row.Key.CompId},{row.Key.Account},{row.First().Action},"
            + string.Join(',', names.Select(name => Cell(row.FirstOrDefault(limit => limit.Name == name))));

        static string Cell(Limit limit) =>
            limit?.Name switch
            {
                Limit.Restricted => limit.Isin,
                Limit.UnlistedAccounts => "reject",
                _ => $"{limit?.Value}",
            };
    }

    public static Files Write(Terms terms)
    {
        var shares = terms.Listings.Where(listing => listing.Kind != Kind.Certificate);
        return new Files(
            Lines(
                "isin,name,currency,eur_rate,reference_price,lot,collar_percent,segment,type,start,end,specialist,quoting,"
                    + "period_start,min_period_volume,reset_turnover",
                terms.Listings.Select(Row)
            ),
            Lines("isin,band,from", shares.SelectMany(Bands)),
            Lines(
                "comp_id,firm,role,tps,self_trade,cancel_on_disconnect,disconnect_grace_ms",
                [
                    .. terms.Members.Select(Row),
                    .. Firms.Select(firm => $"{firm}COPY,{firm},drop-copy,0,,,"),
                    "FEED,VENDOR,market-data,0,,,",
                ]
            ),
            Lines("date", terms.Holidays.Select(day => $"{day:yyyy-MM-dd}")),
            $$"""{ "market": { "maxRfeOrdersPerFirm": {{terms.MaxRfeOrders}} } }""",
            RiskFile(terms.RiskLimits)
        );
    }

    private static string Lines(string header, IEnumerable<string> rows) => string.Join('\n', rows.Prepend(header));

    private static string[] Bands(Listing share) =>
        [$"{share.Isin},{share.Band},2018-01-03", $"{share.Isin},{share.Band + 1},{share.BandRisesOn:yyyy-MM-dd}"];

    private static string Row(Membership member) =>
        $"{member.CompId},{member.Firm},{member.Role},0,{member.SelfTrade},{member.CancelsOnDisconnect},0";

    private static string Row(Listing listing) =>
        $"{listing.Isin},SAMPLE,{(listing.EurRate == 1 ? "EUR" : "USD")},{listing.EurRate},"
        + $"{listing.Reference},{listing.Lot},{listing.Collar},"
        + listing.Kind switch
        {
            Kind.Aim => "aim,,,,,,,,",
            Kind.Auction =>
                $"order-driven,,,,,,{listing.PeriodStart:yyyy-MM-dd},{listing.MinPeriodVolume},{listing.ResetTurnover}",
            _ => $@"hi-cert,{(listing.IsLeveraged ? "BULL" : "INV CP")},{listing.Start:hh\:mm},{listing.End:hh\:mm},"
                + $"{listing.Specialist},{(listing.IsBidOnly ? "bid-only" : "bid-offer")},,,",
        };
}
