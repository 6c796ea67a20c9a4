using System.Globalization;
using System.Text;

namespace HiMtf.Gateway.Admin;

/// <summary>Adds the latency to the exporter's page as a Prometheus summary, a type that OpenTelemetry lacks.</summary>
internal sealed class LatencySummary(VenueMetrics metrics)
{
    private const string Name = "himtf_latency_seconds";
    private const decimal UsPerSecond = 1_000_000;

    private static readonly double[] _quantiles = [0.5, 0.99, 0.999];

    public async Task HandleAsync(HttpContext http, RequestDelegate exporter)
    {
        // Text cannot be joined to a compressed page.
        http.Request.Headers.AcceptEncoding = default;
        var body = http.Response.Body;
        using var page = new MemoryStream();
        http.Response.Body = page;
        try
        {
            await exporter(http);
        }
        finally
        {
            http.Response.Body = body;
        }

        // It goes first, since OpenMetrics ends with a mark.
        http.Response.ContentLength = null;
        if (http.Response.StatusCode == StatusCodes.Status200OK)
            await body.WriteAsync(Encoding.UTF8.GetBytes(Describe()), http.RequestAborted);
        await body.WriteAsync(page.ToArray(), http.RequestAborted);
    }

    private string Describe()
    {
        var samples = metrics.Latencies(_quantiles).Select(LineOf).ToList();
        if (samples.Count == 0)
            return "";
        return $"# TYPE {Name} summary\n# HELP {Name} From reading a request to sending its answers, "
            + $"over the last {VenueMetrics.SecondsPerQuantile} seconds\n{string.Concat(samples)}";
    }

    // The scope's label is on every other metric, and a query that joins two needs it on both.
    private static string LineOf((double Quantile, long Us) latency) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{Name}{{otel_scope_name=\"{VenueMetrics.MeterName}\",quantile=\"{latency.Quantile}\"}} "
                + $"{latency.Us / UsPerSecond}\n"
        );
}
