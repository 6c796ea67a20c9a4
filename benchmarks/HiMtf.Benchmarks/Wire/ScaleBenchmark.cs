using System.Text;
using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>A real venue's size, beside one session on a small market.</summary>
internal static class ScaleBenchmark
{
    private const int Sessions = 500;
    private const int BusySessions = 50;
    private const int Instruments = 100_000;
    private const int RestingOrders = 1_000_000;
    private const int Levels = 10_000;
    private const long DeepPar = 30 * Flow.Par;

    private static readonly byte[][] _isins =
    [
        .. Enumerable.Range(0, Instruments).Select(Loops.IsinOf).Select(Encoding.ASCII.GetBytes),
    ];

    public static void Run(string[] options)
    {
        Comparison.WriteHeader();
        MeasureMarket();
        using var small = Server.Gateway("os", new() { ["gateway.json"] = Server.OneSegment });
        var member = small.LogOn();
        var plain = new Load(Flow.Crossing, member);
        Comparison.WriteRow("Random ids, accounts and parties", new Load(Flow.ForClients(), member), plain);
        var mix = Comparison.WriteRow(
            "Realistic mix",
            new Load(Flow.Realistic, small.LogOn("SPECIALIST1"), member) { ExpectsRejects = true },
            plain
        );

        var names = Enumerable.Range(1, Sessions).Select(i => $"MEMBER{i}").ToList();
        string members = string.Join('\n', names.Select(name => $"{name},{name},member,0"));
        string sessions = $"comp_id,firm,role,tps\n{members}\nSPECIALIST1,SPEC,specialist,0";
        using var crowded = Server.Gateway(
            "os",
            new() { ["sessions.csv"] = sessions, ["gateway.json"] = Server.OneSegment }
        );
        var busy = names.ConvertAll(name => crowded.LogOn(name))[..BusySessions];
        var flood = Comparison.WriteRow(
            $"{Sessions} sessions, {BusySessions} busy",
            new Load(Flow.Crossing, [.. busy]),
            plain,
            () => new Turn(crowded, small)
        );
        Console.WriteLine(
            $"\nThe least served busy session had {flood.BySession.Min():N0} answers, "
                + $"and the most served {flood.BySession.Max():N0}. "
                + $"In the mix, {mix.Rejected:N0} of {mix.Answered:N0} were refused."
        );
    }

    private static void MeasureMarket()
    {
        using Server small = Market(2);
        using Server large = Market(Instruments);
        var session = large.LogOn();
        new Load((to, count) => RestAt(to, count % Levels), session).Flood(RestingOrders);
        Comparison.WriteRow(
            $"{Instruments:N0} instruments, {RestingOrders:N0} resting",
            new Load(Roaming(Instruments), session),
            new Load(Roaming(2), small.LogOn()),
            () => new Turn(large, small)
        );
    }

    // The first instrument has the deep book. Its price leaves room for all the levels within its limits.
    private static Server Market(int instruments)
    {
        const string Header = "isin,name,segment,reference_price,lot,type,start,end,specialist";
        string rows = string.Join('\n', Enumerable.Range(0, instruments).Select(InstrumentRow));
        Dictionary<string, string> files = new()
        {
            ["instruments.csv"] = $"{Header}\n{rows}",
            ["bands.csv"] = "isin,band,from",
            ["gateway.json"] = Server.OneSegment,
        };
        return Server.Gateway("os", files);
    }

    private static string InstrumentRow(int i)
    {
        int referencePrice = i == 0 ? 3_000 : 100;
        return $"{Loops.IsinOf(i)},SAMPLE {i},hi-cert,{referencePrice},1,INV CP,09:05,17:30,SPEC";
    }

    // Even levels are bids below par, and odd ones are offers above it.
    private static void RestAt(LoadSession session, long level)
    {
        long fromPar = (1 + (level / 2)) * Flow.Cent;
        if (level % 2 == 0)
            session.Order(_isins[0], '1', DeepPar - fromPar);
        else
            session.Order(_isins[0], '2', DeepPar + fromPar);
    }

    // In turn: a trade in a random instrument, and an order at a random level of the deep book, which is then
    // cancelled.
    private static FlowStep Roaming(int instruments)
    {
        var random = new Random(1);
        int instrument = 0;
        int level = 0;
        return (session, count) =>
        {
            switch (count % 4)
            {
                case 0:
                    instrument = random.Next(1, instruments);
                    session.Order(_isins[instrument], '1', Flow.Par);
                    break;
                case 1:
                    session.Order(_isins[instrument], '2', Flow.Par);
                    break;
                case 2:
                    level = random.Next(Levels);
                    RestAt(session, level);
                    break;
                default:
                    session.Cancel(_isins[0], level % 2 == 0 ? '1' : '2', session.LastOrder);
                    break;
            }
        };
    }
}
