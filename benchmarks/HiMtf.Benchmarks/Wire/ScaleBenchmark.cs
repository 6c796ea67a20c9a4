using System.Text;
using HiMtf.Market.Rules;

namespace HiMtf.Benchmarks;

/// <summary>A real venue's size, beside one session on a small market.</summary>
internal static class ScaleBenchmark
{
    private const int Sessions = 500,
        BusySessions = 50,
        Instruments = 100_000,
        RestingOrders = 1_000_000,
        Levels = 10_000;
    private const long DeepPar = 30 * Flow.Par;

    private static readonly byte[][] _isins =
    [
        .. Enumerable
            .Range(0, Instruments)
            .Select(i => Encoding.ASCII.GetBytes($"XS1{i:00000000}{Isin.CheckDigit($"XS1{i:00000000}")}")),
    ];

    public static void Run(string[] options)
    {
        Comparison.WriteHeader();
        MeasureMarket();
        using var small = Server.Gateway("os", new() { ["gateway.json"] = Server.OneSegment });
        var member = small.LogOn();
        var plain = new Load(Flow.Crossing, member);
        var mix = Comparison.WriteRow(
            "Realistic mix",
            new Load(Flow.Realistic, small.LogOn("SPECIALIST1"), member) { ExpectsRejects = true },
            plain
        );

        var names = Enumerable.Range(1, Sessions).Select(i => $"MEMBER{i}").ToList();
        using var crowded = Server.Gateway(
            "os",
            new()
            {
                ["sessions.csv"] =
                    $"comp_id,firm,role,tps\n{string.Join('\n', names.Select(name => $"{name},{name},member,0"))}\nSPECIALIST1,SPEC,specialist,0",
                ["gateway.json"] = Server.OneSegment,
            }
        );
        var busy = names.ConvertAll(name => crowded.LogOn(name))[..BusySessions];
        var flood = Comparison.WriteRow(
            $"{Sessions} sessions, {BusySessions} busy",
            new Load(Flow.Crossing, [.. busy]),
            plain,
            () => new Turn(crowded, small)
        );
        Console.WriteLine(
            $"\nThe least served busy session had {flood.BySession.Min():N0} answers, and the most served {flood.BySession.Max():N0}. In the mix, {mix.Rejects:N0} of {mix.BySession.Sum():N0} were refused."
        );
    }

    private static void MeasureMarket()
    {
        using Server small = Market(2),
            large = Market(Instruments);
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
    private static Server Market(int instruments) =>
        Server.Gateway(
            "os",
            new()
            {
                ["instruments.csv"] =
                    "isin,name,segment,reference_price,lot,type,start,end,specialist\n"
                    + string.Join(
                        '\n',
                        _isins
                            .Take(instruments)
                            .Select(
                                (isin, i) =>
                                    $"{Encoding.ASCII.GetString(isin)},SAMPLE {i},hi-cert,{(i == 0 ? 3_000 : 100)},1,INV CP,09:05,17:30,SPEC"
                            )
                    ),
                ["bands.csv"] = "isin,band,from",
                ["gateway.json"] = Server.OneSegment,
            }
        );

    private static void RestAt(LoadSession session, long level) =>
        session.Order(
            _isins[0],
            level % 2 == 0 ? '1' : '2',
            DeepPar + ((level % 2 == 0 ? -1 : 1) * (1 + (level / 2)) * Flow.Cent)
        );

    // In turn: a trade in a random instrument, and an order at a random level of the deep book, which is then cancelled.
    private static FlowStep Roaming(int instruments)
    {
        var (random, pick) = (new Random(1), 0);
        return (session, count) =>
        {
            pick =
                count % 4 == 0 ? random.Next(1, instruments)
                : count % 4 == 2 ? random.Next(Levels)
                : pick;
            if (count % 4 < 2)
                session.Order(_isins[pick], count % 2 == 0 ? '1' : '2', Flow.Par);
            else if (count % 4 == 2)
                RestAt(session, pick);
            else
                session.Cancel(_isins[0], pick % 2 == 0 ? '1' : '2', session.LastOrder);
        };
    }
}
