using System.Text;

namespace HiMtf.Benchmarks;

internal sealed record Curve(string Name, List<(int PerSecond, double P50Us, double P99Us)> Points);

/// <summary>Latency against load as SVG, with both axes logarithmic.</summary>
internal static class LoadChart
{
    private const int Left = 70;
    private const int Right = 640;
    private const int Top = 50;
    private const int Bottom = 390;

    private static readonly string[] _colours = ["#6b7280", "#0b6bcb", "#0f9d6b", "#d1495b", "#b7791f"];

    public static string Draw(IReadOnlyList<Curve> curves)
    {
        int decades = (int)Math.Ceiling(Math.Log10(curves.SelectMany(curve => curve.Points).Max(point => point.P99Us)));
        var svg = new StringBuilder();
        svg.Append("""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 450" """);
        svg.Append("""font-family="sans-serif" font-size="13"><rect width="800" height="450" fill="white"/>""");
        Text(Left, 28, "Round trip in µs against offered orders a second: median solid, p99 dashed", "start");
        for (double us = 10; us <= Math.Pow(10, decades); us *= 10)
        {
            Add($"""<path d="M{Left} {Y(us):F0}H{Right}" stroke="#e5e7eb"/>""");
            Text(Left - 8, Y(us) + 4, $"{us:N0}", "end");
        }

        foreach (int rate in curves[0].Points.Select(point => point.PerSecond))
            Text(X(rate), Bottom + 24, $"{rate:N0}", "middle");
        foreach (var (i, curve) in curves.Index())
        {
            string colour = _colours[i];
            string medians = string.Join(' ', curve.Points.Select(point => Point(point.PerSecond, point.P50Us)));
            string tails = string.Join(' ', curve.Points.Select(point => Point(point.PerSecond, point.P99Us)));
            Add($"""<polyline points="{medians}" fill="none" stroke="{colour}" stroke-width="2.5"/>""");
            Add($"""<polyline points="{tails}" fill="none" stroke="{colour}" stroke-dasharray="4 4"/>""");
            foreach (var (rate, p50Us, p99Us) in curve.Points)
                Add($"""<g stroke="{colour}">{Dot(rate, p50Us, colour)}{Dot(rate, p99Us, "white")}</g>""");
            Text(Right + 30, Top + 20 + (24 * i), curve.Name, "start", colour);
        }

        return $"{svg}\n</svg>\n";

        void Add(string element) => svg.Append('\n').Append(element);

        void Text(double x, double y, string text, string anchor, string colour = "#111827") =>
            Add($"""<text x="{x:F0}" y="{y:F0}" text-anchor="{anchor}" fill="{colour}">{text}</text>""");

        string Point(int rate, double us) => $"{X(rate):F0},{Y(us):F0}";

        string Dot(int rate, double us, string fill) =>
            $"""<circle cx="{X(rate):F0}" cy="{Y(us):F0}" r="3" fill="{fill}"/>""";

        double X(int rate) =>
            Left + ((Right - Left) * Math.Log(rate / 1_000.0) / Math.Log(curves[0].Points[^1].PerSecond / 1_000.0));

        double Y(double us) => Bottom - ((Bottom - Top) * (Math.Log10(us) - 0.5) / (decades - 0.5));
    }
}
