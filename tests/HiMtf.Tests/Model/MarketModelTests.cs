using System.Diagnostics;

namespace HiMtf.Tests.Model;

/// <summary>Random days on the real venue and on a model of the market. HIMTF_MODEL_SEEDS=from-to runs more.</summary>
public sealed class MarketModelTests(ITestOutputHelper output)
{
    private static readonly Feature[] _states = [Feature.RfeWait, Feature.Halt, Feature.Breaker, Feature.Auction];

    private static readonly Feature[] _actions =
    [
        Feature.Halt,
        Feature.Cancel,
        Feature.Disconnect,
        Feature.KillSwitch,
        Feature.Reload,
        Feature.Restart,
        Feature.OpenClose,
        Feature.LimitChange,
        Feature.SegmentHalt,
        Feature.OperatorCancel,
    ];

    private static readonly Feature[] _inContinuousTrading =
    [
        Feature.RfeWait,
        Feature.Halt,
        Feature.Breaker,
        Feature.Replace,
        Feature.Quote,
        Feature.Ioc,
        Feature.Fok,
        Feature.MarketToLimit,
        Feature.SelfTrade,
        Feature.Expiry,
    ];

    [Fact]
    public void The_venue_agrees_with_the_model_on_random_days()
    {
        string chosen = Environment.GetEnvironmentVariable("HIMTF_MODEL_SEEDS");
        string[] seeds = (chosen ?? "1-8").Split('-');
        var watch = Stopwatch.StartNew();
        var pairs = new PairTable();
        List<string> faults = [];
        long steps = 0;
        for (int seed = int.Parse(seeds[0], null); seed <= int.Parse(seeds[^1], null); seed++)
        {
            using var trial = new Trial(seed, hasRiskLimits: false);
            if (trial.Run(pairs) is { } fault)
                faults.Add(fault);
            steps += trial.StepsTaken;
        }

        output.WriteLine($"{steps} steps in {watch.Elapsed.TotalSeconds:0} s; {faults.Count} seeds disagree.\n{pairs}");
        Assert.True(faults.Count == 0, string.Join("\n\n", faults));
        if (chosen is null)
            Assert.DoesNotContain(PairsThatMustMeet(), pair => pairs.Count(pair) == 0);
    }

    [Fact]
    public void The_venue_agrees_with_the_model_under_risk_limits()
    {
        string[] seeds = (Environment.GetEnvironmentVariable("HIMTF_MODEL_SEEDS") ?? "1-5").Split('-');
        List<string> faults = [];
        List<string> events = [];
        long steps = 0;
        for (int seed = int.Parse(seeds[0], null); seed <= int.Parse(seeds[^1], null); seed++)
        {
            using var trial = new Trial(seed, hasRiskLimits: true);
            if (trial.Run(new PairTable()) is { } fault)
                faults.Add(fault);
            events.AddRange(trial.RiskEvents);
            steps += trial.StepsTaken;
        }

        var counts = events.Order().CountBy(name => name).ToList();
        output.WriteLine($"{steps} steps; {faults.Count} seeds disagree.{Comparison.Show(counts)}");
        Assert.True(faults.Count == 0, string.Join("\n\n", faults));

        // Two reject codes, a breach of each of the twelve limits, and a warning for each of the six running ones.
        Assert.Equal(2 + 12 + 6, counts.Count);
    }

    private static IEnumerable<Feature> PairsThatMustMeet() =>
        Pairs(_states, _actions).Concat(Pairs(_inContinuousTrading, _inContinuousTrading));

    private static IEnumerable<Feature> Pairs(Feature[] first, Feature[] second) =>
        first.SelectMany(one => second.Select(other => one | other));
}
