using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Benchmarks;

/// <summary>The longest that each kind of big work holds the core, in a small market and in a large one.</summary>
internal static class HoldBenchmark
{
    private const int OrdersPerInstrument = 10;

    private static readonly string _first = LargeMarket.IsinOf(0);

    private static readonly Kind[] _kinds =
    [
        new("Suspension", market => market.Execute(new SuspendFirm("BANK1", IsSuspended: true))),
        new("Cancel on disconnect", market => market.Disconnect()),
        new("One ExpireTime for all", market => market.MoveTo(new(12, 0)), TillNoon: true),
        new("The close", market => market.MoveTo(new(17, 30))),
        new("The close, with a quote in every instrument", market => market.WithQuotes().MoveTo(new(17, 30))),
        new(
            "New reference price, all orders in one book",
            market => market.Execute(new SetReferencePrice(_first, 10)),
            InOneBook: true
        ),
        new(
            "Restriction of a firm, all orders in one book",
            market => Restrict(market, account: null),
            InOneBook: true
        ),
        new(
            "Restriction of an account, all orders in one book",
            market => Restrict(market, "ACCOUNT"),
            InOneBook: true
        ),
        new("A new risk limit, and its count", SetLimit),
        new("Release of blocks", market => market.Execute(new ReleaseBlocks("BANK2"))),
        new("Halt of an instrument", market => market.Execute(new HaltInstrument(_first, IsHalted: true))),
        new("Halt of the segment", market => market.Execute(new HaltSegment(Segment.HiCert, IsHalted: true))),
        new("Stress for one", market => market.Execute(new DeclareStress([_first], [], IsStressed: true))),
        new("Stress for all", market => market.Execute(new DeclareStress([], [], IsStressed: true))),
        new("Reload: one limit", market => market.Reload(WithNewLimit(market.Rulebook))),
        new("Reload: one reference price", market => Relist(market, listing => listing with { ReferencePrice = 101 })),
        new("Reload: one session more", market => market.Reload(WithNewMember(market.Rulebook))),
        new("Reload: one instrument's hours", market => Relist(market, listing => listing with { End = new(18, 30) })),
        new("Reload: a holiday", market => market.Reload(market.Rulebook with { Holidays = [new(2027, 3, 3)] })),
        new("Reload: a market setting", market =>
            market.Reload(market.Rulebook with { Settings = new() { DefaultTps = 7 } })
        ),
        new("Reload: a setting that reaches every instrument", market =>
            market.Reload(market.Rulebook with { Settings = new() { PreTradingMinutes = 7 } })
        ),
    ];

    /// <param name="words">Only the rows that have one of these; or none for all.</param>
    public static void Run(string[] words)
    {
        Console.WriteLine("| Work | 1,000 instruments, ms | 100,000 instruments, ms |\n|---|---|---|");
        foreach (var kind in _kinds.Where(kind => words.Length == 0 || words.Any(kind.Name.Contains)))
        {
            // The first run is the JIT's.
            Measure(kind, 1_000);
            Console.WriteLine($"| {kind.Name} | {Measure(kind, 1_000):0.0} | {Measure(kind, 100_000):0.0} |");
        }
    }

    private static double Measure(Kind kind, int size)
    {
        using var market = new LargeMarket(size);
        market.Fill(OrdersPerInstrument * size, kind.InOneBook ? 1 : size, kind.TillNoon);
        return kind.Work(market);
    }

    private static double SetLimit(LargeMarket market) =>
        market.Execute(new SetRiskLimits(new("BANK1"), new() { [RiskMeasure.MaxOpenOrders] = 5_000_000 }));

    private static double Restrict(LargeMarket market, string? account) =>
        market.Execute(new SetRiskLimits(new("BANK1", Account: account), [], [_first]));

    private static double Relist(LargeMarket market, Func<Listing, Listing> edit) =>
        market.Reload(
            market.Rulebook with
            {
                Listings = [edit(market.Rulebook.Listings[0]), .. market.Rulebook.Listings[1..]],
            }
        );

    private static Rulebook WithNewLimit(Rulebook rulebook) =>
        rulebook with
        {
            RiskLimits = [rulebook.RiskLimits![0] with { Value = 7 }, .. rulebook.RiskLimits[1..]],
        };

    private static Rulebook WithNewMember(Rulebook rulebook) =>
        rulebook with
        {
            Members = [.. rulebook.Members, new("MEMBER3", "BANK3", Role.Member)],
        };

    private sealed record Kind(
        string Name,
        Func<LargeMarket, double> Work,
        bool InOneBook = false,
        bool TillNoon = false
    );
}
