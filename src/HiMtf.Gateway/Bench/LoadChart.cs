using System.Net;
using System.Text;

namespace HiMtf.Gateway.Bench;

/// <summary>Latency against load as SVG, with both axes logarithmic. It shows the loads that have a rate.</summary>
internal static class LoadChart
{
    private const int Left = 80;
    private const int Right = 640;
    private const int Top = 50;
    private const int Bottom = 390;

    private static readonly string[] _colours = ["#6b7280", "#0b6bcb", "#b7791f", "#0f9d6b", "#d1495b", "#7c3aed"];

    public static string Draw(IEnumerable<Rung> rungs)
    {
        var points = rungs.Where(rung => rung.Pace.PerSecond > 0).ToList();
        var rates = points.Select(point => point.Pace.PerSecond).Distinct().Order().ToList();
        int decades = (int)Math.Ceiling(Math.Log10(points.Select(point => point.Figures.P99).Append(100).Max()));
        var svg = new StringBuilder();
        svg.Append("""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 450" """);
        svg.Append("""font-family="sans-serif" font-size="13"><rect width="800" height="450" fill="white"/>""");
        Text(Left, 28, "Round trip in µs against offered orders a second: median solid, p99 dashed", "start");
        for (double us = 1; us <= Math.Pow(10, decades); us *= 10)
        {
            Add($"""<path d="M{Left} {Y(us):F0}H{Right}" stroke="#e5e7eb"/>""");
            Text(Left - 8, Y(us) + 4, $"{us:N0}", "end");
        }

        foreach (int rate in rates)
            Text(X(rate), Bottom + 24, $"{rate:N0}", "middle");
        foreach (var (i, curve) in points.GroupBy(point => point.Name).Index())
        {
            string colour = _colours[i % _colours.Length];
            Line(curve, figures => figures.P50, colour, fill: colour, """stroke-width="2.5" """);
            Line(curve, figures => figures.P99, colour, fill: "white", """stroke-dasharray="4 4" """);
            Text(Right + 30, Top + 20 + (24 * i), curve.Key, "start", colour);
        }

        return $"{svg}\n</svg>\n";

        void Add(string element) => svg.Append('\n').Append(element);

        void Text(double x, double y, string text, string anchor, string colour = "#111827")
        {
            string escaped = WebUtility.HtmlEncode(text);
            Add($"""<text x="{x:F0}" y="{y:F0}" text-anchor="{anchor}" fill="{colour}">{escaped}</text>""");
        }

        void Line(IEnumerable<Rung> curve, Func<Figures, double> usOf, string colour, string fill, string style)
        {
            var dots = curve.Select(point => (X: X(point.Pace.PerSecond), Y: Y(usOf(point.Figures)))).ToList();
            string path = string.Join(' ', dots.Select(dot => $"{dot.X:F0},{dot.Y:F0}"));
            Add($"""<polyline points="{path}" fill="none" stroke="{colour}" {style}/>""");
            foreach (var (x, y) in dots)
                Add($"""<circle cx="{x:F0}" cy="{y:F0}" r="3" fill="{fill}" stroke="{colour}"/>""");
        }

        double X(double rate)
        {
            double share = rates.Count == 1 ? 0.5 : Math.Log(rate / rates[0], (double)rates[^1] / rates[0]);
            return Left + ((Right - Left) * share);
        }

        double Y(double us) => Bottom - ((Bottom - Top) * Math.Log10(Math.Max(1, us)) / decades);
    }
}
