namespace HiMtf.Tests.Model;

/// <summary>One seed's days, on the model and on the real venue side by side.</summary>
internal sealed class Trial : IDisposable
{
    public const int Length = 4_000;

    private const Feature MovesPrices =
        Feature.OpenClose | Feature.Reload | Feature.Restart | Feature.LimitChange | Feature.ErrorTrade;

    private static readonly DateTime[] _firstDays =
    [
        new(2026, 10, 14),
        new(2026, 10, 22),
        new(2026, 11, 6),
        new(2026, 12, 18),
        new(2027, 3, 24),
    ];

    private readonly int _seed;
    private readonly Market _market;
    private readonly RealVenue _venue;
    private readonly Func<Step> _nextStep;
    private readonly Invariants _invariants;
    private readonly Comparison _comparison = new();
    private readonly ExportCheck _exports = new();
    private readonly List<(DateTime Time, Step Step)> _steps = [];

    public Trial(int seed, bool hasRiskLimits)
    {
        var random = new Random(seed);
        var start = _firstDays[random.Next(_firstDays.Length)].AddHours(10);
        int variant = random.Next(Variants.All.Count);
        _seed = seed;
        var variants = hasRiskLimits ? Variants.WithRisk : Variants.All;
        _market = new Market(variants, variant, start);
        _venue = new RealVenue(variants, variant, start, _comparison.VenueId);
        var steps = new StepGenerator(_market, new Dice(random), variant);
        _nextStep = hasRiskLimits ? new RiskGenerator(_market, new Dice(random), steps).Next : steps.Next;
        _invariants = new Invariants(_venue);
    }

    public int StepsTaken => _steps.Count;

    /// <summary>The reject codes and the kinds of News that have come up.</summary>
    public List<string> RiskEvents { get; } = [];

    /// <summary>Returns the first disagreement with the steps that led to it, or null.</summary>
    public string Run(PairTable pairs)
    {
        try
        {
            while (_steps.Count < Length)
            {
                Take(_nextStep());
                _market.Instruments.ForEach(instrument => pairs.Add(instrument.Met));
            }

            _exports.Check(_venue.Venue, _market.Ratios);
            return null;
        }
        catch (Exception e)
        {
            var last = _steps.TakeLast(Shown).Select(step => $"{step.Time:ddd MM-dd HH:mm:ss.fff} {step.Step}");
            string fault = e is DisagreementException ? e.Message : e.ToString();
            string byModel = Comparison.Show(_market.Sessions.SelectMany(session => session.Reports));
            string byVenue = Comparison.Show(
                _venue.Members.SelectMany(line => line.Reports).Select(item => item.Report)
            );
            fault += $"\n  All the model's reports of that step:{byModel}\n  All the venue's:{byVenue}";
            return $"Seed {_seed}, step {_steps.Count}: {fault}\n  Last steps:{Comparison.Show(last)}";
        }
    }

    public void Dispose() => _venue.Dispose();

    private static int Shown => int.Parse(Environment.GetEnvironmentVariable("HIMTF_MODEL_SHOWN") ?? "20", null);

    private void Take(Step step)
    {
        _steps.Add((_market.Now, step));
        bool isDone = _venue.Take(step);
        if (_market.Take(step) != isDone)
            throw new DisagreementException($"The venue {(isDone ? "obeyed" : "refused")} the command.");

        for (int i = 0; i < _market.Sessions.Count; i++)
        {
            _comparison.CompareReports(_market.Sessions[i], _venue.Members[i]);
            _exports.Add(_venue.Members[i].Reports);
        }

        List<long> waiting = [];
        foreach (var instrument in _market.Instruments)
        {
            instrument.Waiting.ForEach(order => waiting.Add(_comparison.VenueId(order.Number)));
            if (MayHaveNewPrices(instrument, step))
                Comparison.ComparePrices(instrument, _venue.Venue);
        }

        var codes = _market.Sessions.SelectMany(session => session.Reports).Select(report => report.Code);
        RiskEvents.AddRange(codes.Where(code => code is "RISK_LIMIT" or "RISK_BLOCKED"));
        RiskEvents.AddRange(_market.Risk.News.Select(news => string.Join(' ', news.Text.Split(' ')[..2])));
        RiskComparison.Compare(_market.Risk, _venue);
        _invariants.Check(waiting, wasFeedAway: step is CrashAndStart);
    }

    private static bool MayHaveNewPrices(Instrument instrument, Step step) =>
        (instrument.Met & MovesPrices) != 0
        || (step is MoveClock or EndBreakerEarly && instrument.Met.HasFlag(Feature.Breaker));
}
