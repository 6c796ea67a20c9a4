using System.Diagnostics.Metrics;
using HiMtf.Engine.Pipeline;
using HiMtf.Gateway.Configuration;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using OpenTelemetry;
using OpenTelemetry.Metrics;

namespace HiMtf.Gateway.Admin;

/// <summary>One second of the venue's work. Latencies are null if it had none.</summary>
internal sealed record Second(DateTimeOffset Time, long Requests, long Trades, long? P50Us, long? P99Us);

/// <summary>
/// Turns the engine's plain counters into metrics, and keeps the last minutes of them for the console.
/// </summary>
internal sealed class VenueMetrics : IDisposable
{
    public const int SecondsKept = 300;
    public const int SecondsPerQuantile = 10;
    public const string MeterName = "HiMtf.Gateway";

    private const string SinceStart = "since this process began to serve";

    private readonly AdminContext _admin;
    private readonly Meter _meter = new(MeterName);
    private readonly Timer _timer;
    private readonly Lock _lock = new();
    private readonly Queue<Second> _seconds = [];
    private readonly List<(long Requests, long Trades, long[] Latencies)> _totals = [];
    private VenueStats? _sampled;

    public VenueMetrics(AdminContext admin)
    {
        _admin = admin;
        Counter("himtf.requests", "Business messages from members", stats => stats.Requests);
        Counter("himtf.orders", "Orders accepted", stats => stats.Orders);
        Counter("himtf.quotes", "Quotes accepted", stats => stats.Quotes);
        Counter("himtf.trades", "Trades", stats => stats.Trades);
        _meter.CreateObservableCounter(
            "himtf.rejects",
            RejectsByCode,
            description: $"Requests refused, by code, {SinceStart}"
        );
        Gauge("himtf.ring.depth", null, "Events waiting for the core now", running => running.Ring.Depth);
        Gauge("himtf.journal.lag", "By", "Decided and not yet committed, now", running => running.JournalLagBytes);
        Gauge("himtf.sessions", null, "Sessions logged on now", running => running.SessionCount);
        _meter.CreateObservableGauge(
            "himtf.serving",
            () => admin.Trouble() is null ? 1 : 0,
            description: "1 while members are being served"
        );
        _meter.CreateObservableGauge(
            "himtf.replicas.behind",
            () => admin.LaggingReplicas().Count,
            description: "NATS servers that are behind now"
        );
        _meter.CreateObservableGauge(
            "himtf.disk.free",
            () => Upkeep.FindSpace(admin)?.FreeBytes ?? 0,
            "By",
            "Room on the data folder's disk now"
        );
        _meter.CreateObservableGauge(
            "himtf.certificate.expiry",
            CertificateTimes,
            "s",
            "From now until a port's certificate expires"
        );
        Provider = Sdk.CreateMeterProviderBuilder()
            .AddMeter(_meter.Name, "System.Runtime")
            // Prometheus keeps the ending _count for histograms and summaries.
            .AddView("dotnet.assembly.count", "dotnet.assemblies")
            .AddView("dotnet.process.cpu.count", "dotnet.process.cpus")
            .AddView("dotnet.timer.count", "dotnet.timers")
            .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0)
            .Build();
        _timer = new Timer(_ => Sample(), null, TimeSpan.Zero, TimeSpan.FromSeconds(1));
    }

    public MeterProvider Provider { get; }

    private VenueStats? Stats => _admin.Running?.Venue.Stats;

    public Second[] History()
    {
        lock (_lock)
            return [.. _seconds];
    }

    /// <summary>Quantiles of the last <see cref="SecondsPerQuantile"/> seconds; none if they had no request.</summary>
    public IEnumerable<(double Quantile, long Us)> Latencies(double[] quantiles)
    {
        long[] now;
        long[]? earlier;
        lock (_lock)
        {
            if (Stats is not { } stats)
                yield break;
            now = stats.Latency.Copy();
            earlier = stats == _sampled ? _totals.FirstOrDefault().Latencies : null;
        }

        foreach (double quantile in quantiles)
        {
            if (LatencyCounts.QuantileUs(earlier ?? new long[now.Length], now, quantile) is { } us)
                yield return (quantile, us);
        }
    }

    public void Dispose()
    {
        _timer.Dispose();
        Provider.Dispose();
        _meter.Dispose();
    }

    private void Counter(string name, string description, Func<VenueStats, long> read) =>
        _meter.CreateObservableCounter(
            name,
            () => Stats is { } stats ? read(stats) : 0,
            description: $"{description}, {SinceStart}"
        );

    private void Gauge(string name, string? unit, string description, Func<Venue, long> read) =>
        _meter.CreateObservableGauge(
            name,
            () => _admin.Running is { } local ? read(local.Venue) : 0,
            unit,
            description
        );

    // Every code is there from the start, so that a rate over it has a first point.
    private IEnumerable<Measurement<long>> RejectsByCode()
    {
        var rejects = Stats?.Rejects(Membership.MaxSessions) ?? [];
        var counts = rejects.ToLookup(entry => entry.Code, entry => entry.Count);
        var codes = Enum.GetValues<RejectCode>().Where(code => code != RejectCode.None);
        return codes.Select(code => new Measurement<long>(counts[code].Sum(), Label("code", code.Name())));
    }

    private IEnumerable<Measurement<long>> CertificateTimes()
    {
        if (_admin.Setup.FixCertificate is { } fix)
            yield return new Measurement<long>((long)fix.TimeLeft().TotalSeconds, Label("port", "fix"));
        if (_admin.Setup.AdminCertificate is { } admin)
            yield return new Measurement<long>((long)admin.TimeLeft().TotalSeconds, Label("port", "admin"));
    }

    private static KeyValuePair<string, object?> Label(string name, object value) => new(name, value);

    private void Sample()
    {
        lock (_lock)
        {
            // Each term as a cluster's primary counts from zero again.
            var stats = Stats;
            if (stats != _sampled)
                _totals.Clear();
            _sampled = stats;
            if (_sampled is null)
                return;

            // Start from nothing, or the work done before the first sample would be in no interval.
            long[] latencies = _sampled.Latency.Copy();
            if (_totals.Count == 0)
                _totals.Add((0, 0, new long[latencies.Length]));
            _totals.Add((_sampled.Requests, _sampled.Trades, latencies));
            var before = _totals[^2];
            var now = _totals[^1];
            _seconds.Enqueue(
                new Second(
                    DateTimeOffset.UtcNow,
                    now.Requests - before.Requests,
                    now.Trades - before.Trades,
                    LatencyCounts.QuantileUs(before.Latencies, now.Latencies, 0.5),
                    LatencyCounts.QuantileUs(before.Latencies, now.Latencies, 0.99)
                )
            );
            _totals.RemoveRange(0, Math.Max(0, _totals.Count - SecondsPerQuantile));
            if (_seconds.Count > SecondsKept)
                _seconds.Dequeue();
        }
    }
}
