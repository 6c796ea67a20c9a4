using System.Text;

namespace HiMtf.Benchmarks;

internal sealed record Curve(string Name, List<(int PerSecond, double P50Us, double P99Us)> Points);

/// <summary>Latency against load as SVG, with both axes logarithmic.</summary>
internal static class LoadChart
{
    private const int Left = 70,
        Right = 640,
        Top = 50,
        Bottom = 390;

    private static readonly string[] _colours = ["#6b7280", "#0b6bcb", "#0f9d6b", "#d1495b", "#b7791f"];

    public static string Draw(IReadOnlyList<Curve> curves)
    {
        int decades = (int)Math.Ceiling(Math.Log10(curves.SelectMany(curve => curve.Points).Max(point => point.P99Us)));
        var svg = new StringBuilder(
            """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 450" font-family="sans-serif" font-size="13"><rect width="800" height="450" fill="white"/>"""
        );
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
            Add(
                $"""<polyline points="{string.Join(' ', curve.Points.Select(point => $"{X(point.PerSecond):F0},{Y(point.P50Us):F0}"))}" fill="none" stroke="{_colours[i]}" stroke-width="2.5"/>"""
            );
            Add(
                $"""<polyline points="{string.Join(' ', curve.Points.Select(point => $"{X(point.PerSecond):F0},{Y(point.P99Us):F0}"))}" fill="none" stroke="{_colours[i]}" stroke-dasharray="4 4"/>"""
            );
            foreach (var (rate, p50Us, p99Us) in curve.Points)
                Add(
                    $"""<g stroke="{_colours[i]}"><circle cx="{X(rate):F0}" cy="{Y(p50Us):F0}" r="3" fill="{_colours[i]}"/><circle cx="{X(rate):F0}" cy="{Y(p99Us):F0}" r="3" fill="white"/></g>"""
                );
            Text(Right + 30, Top + 20 + (24 * i), curve.Name, "start", _colours[i]);
        }

        return $"{svg}\n</svg>\n";

        void Add(string element) => svg.Append('\n').Append(element);

        void Text(double x, double y, string text, string anchor, string colour = "#111827") =>
            Add($"""<text x="{x:F0}" y="{y:F0}" text-anchor="{anchor}" fill="{colour}">{text}</text>""");

        double X(int rate) =>
            Left + ((Right - Left) * Math.Log(rate / 1_000.0) / Math.Log(curves[0].Points[^1].PerSecond / 1_000.0));

        double Y(double us) => Bottom - ((Bottom - Top) * (Math.Log10(us) - 0.5) / (decades - 0.5));
    }
}
