using System.Text.Json;

namespace HiMtf.Gateway.Bench;

/// <summary>Shows what was measured, to a person or to a program.</summary>
internal static class BenchReport
{
    private const int ColumnsPerDecade = 10;

    public static void WriteJson(IEnumerable<Rung> rungs, TextWriter output)
    {
        var runs = rungs.Select(rung => new
        {
            rung.Name,
            Load = $"{rung.Pace}",
            rung.Figures.Sent,
            rung.Figures.Answered,
            rung.Figures.Rejected,
            OrdersPerSecond = Math.Round(rung.Figures.PerSecond, 1),
            P50Us = rung.Figures.P50,
            P99Us = rung.Figures.P99,
            P999Us = rung.Figures.At(99.9),
            MaxUs = rung.Figures.At(100),
        });
        output.WriteLine(JsonSerializer.Serialize(new { runs }, JsonSerializerOptions.Web));
    }

    /// <summary>In Markdown.</summary>
    public static void WriteTable(IReadOnlyList<Rung> rungs, TextWriter output)
    {
        string[] header = ["Acceptor", "Load", "Orders/s", "p50 µs", "p99 µs", "p99.9 µs", "Max µs"];
        string[][] rows = [header, .. rungs.Select(CellsOf)];
        int[] widths = [.. header.Select((_, column) => rows.Max(row => row[column].Length))];
        WriteRow(header);
        WriteRow([
            .. widths.Select((width, column) => column < 2 ? new('-', width) : new string('-', width - 1) + ":"),
        ]);
        foreach (string[] row in rows.Skip(1))
            WriteRow(row);

        void WriteRow(string[] cells) => output.WriteLine($"| {string.Join(" | ", cells.Select(Pad))} |");

        string Pad(string cell, int column) =>
            column < 2 ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
    }

    /// <summary>A flood is left out, as its latency is only the length of its queue.</summary>
    public static void WriteChart(IReadOnlyList<Rung> rungs, TextWriter output)
    {
        var timed = rungs.Where(rung => rung.Pace.InFlight != Pace.Flood.InFlight).ToList();
        if (timed.Count == 0)
            return;

        int indent = timed.Max(rung => rung.Name.Length) + 2;
        int decades = (int)Math.Log10(Math.Max(1, timed.Max(rung => rung.Figures.P99))) + 1;
        string[] marks = ["1 µs", "10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "1 s", "10 s"];
        string axis = string.Concat(marks.Take(decades + 1).Select(mark => $"|{mark}".PadRight(ColumnsPerDecade)));
        output.WriteLine($"\nRound trip: █ to the median, ░ on to p99\n{new string(' ', indent + 1)}{axis.TrimEnd()}");
        foreach (var load in timed.OrderBy(rung => rung.Pace.PerSecond).GroupBy(rung => $"{rung.Pace}"))
        {
            output.WriteLine(load.Key);
            foreach (var (name, _, figures) in load)
            {
                string bar = new string('█', ColumnsOf(figures.P50)).PadRight(ColumnsOf(figures.P99), '░');
                output.WriteLine($"{$"  {name}".PadRight(indent)} {bar}");
            }
        }
    }

    private static int ColumnsOf(double us) => 1 + (int)Math.Round(Math.Log10(Math.Max(1, us)) * ColumnsPerDecade);

    private static string[] CellsOf(Rung rung) =>
        [
            rung.Name,
            $"{rung.Pace}",
            $"{rung.Figures.PerSecond:N0}",
            $"{rung.Figures.P50:N1}",
            $"{rung.Figures.P99:N1}",
            $"{rung.Figures.At(99.9):N0}",
            $"{rung.Figures.At(100):N0}",
        ];
}
