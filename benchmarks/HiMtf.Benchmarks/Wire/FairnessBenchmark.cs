using System.Net;
using System.Net.Sockets;
using System.Text;
using HiMtf.Engine.Sessions;
using HiMtf.Fix.Wire;
using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>
/// A quiet member's latency while another, with many live orders, sends one message as fast as it is taken.
/// </summary>
internal static class FairnessBenchmark
{
    private const int Instruments = 10_000;
    private const int LiveOrders = 100_000;
    private const int DeepLevels = 5_000;
    private const int QuietPerSecond = 2_000;
    private const double Seconds = 3;
    private const long DeepPar = 30 * Flow.Par;

    // The first has the deep book, the second is the quiet member's, and the third has no orders.
    private static readonly byte[][] _isins =
    [
        .. Enumerable.Range(0, Instruments).Select(i => Encoding.ASCII.GetBytes(Loops.IsinOf(i))),
    ];

    public static void Run(string[] words)
    {
        Table.WriteHeader(
            "The other session loops on",
            "Quiet p50 µs",
            "Quiet p99 µs",
            "× the flood's p99",
            "Longest µs",
            "Memory MB",
            "Journal MB/s"
        );
        double floodP99 = Measure("D, accepted: the plain flood", null, (_, busy) => Repeat(busy, 20, Flood));
        foreach (var loop in Loops.All.Where(loop => IsPicked(loop.Name)))
        {
            int perTurn = loop.Fields.Length > 1_000 ? 1 : 20;
            void Send(LoadSession session) => session.Send(loop.Type, loop.IdTag, loop.Fields);
            Measure(loop.Name, floodP99, (_, busy) => Repeat(busy, perTurn, Send));
        }

        if (IsPicked("A and 5"))
            Measure("A and 5, on new connections", floodP99, (server, _) => Reconnect(server));
        if (IsPicked("passwords"))
            Measure("A, 1,000 wrong passwords waiting", floodP99, (server, _) => GuessPasswords(server));
        if (IsPicked("levels"))
            Console.WriteLine($"\n150,000 price levels take {LevelsRatio():N2} times as long worst last as best last.");

        bool IsPicked(string name) =>
            words.Length == 0 || words.Any(word => name.StartsWith(word, StringComparison.Ordinal));
    }

    private static double Measure(string name, double? floodP99, Func<Server, LoadSession, Action> startLoop)
    {
        using var server = Start();
        var busy = server.LogOn("SPECIALIST1");
        new Load(Rest, busy).Flood(LiveOrders);
        var quiet = new Load(
            (to, count) => to.Order(_isins[1], count % 2 == 0 ? '1' : '2', Flow.Par),
            server.LogOn("MEMBER2")
        );
        quiet.Ping(5_000);

        // The first half has the burst that a session may spend at once, and the second shows what lasts.
        quiet.Meanwhile = startLoop(server, busy);
        var first = quiet.AtRate(QuietPerSecond, Seconds);
        double memory = MemoryMb(server);
        double journal = JournalMb(server);
        var all = Figures.Pool([first, quiet.AtRate(QuietPerSecond, Seconds)]);
        double memoryGrowth = MemoryMb(server) - memory;
        double journalPerSecond = (JournalMb(server) - journal) / Seconds;
        double ratio = all.P99 / (floodP99 ?? all.P99);
        Table.WriteRow(
            name,
            $"{all.P50:N0}",
            $"{all.P99:N0}",
            $"{ratio:N2}",
            $"{all.At(100):N0}",
            $"{memoryGrowth:+0;-0;0}",
            $"{journalPerSecond:N1}"
        );
        return all.P99;
    }

    private static Server Start()
    {
        var rows = Enumerable
            .Range(0, Instruments)
            .Select(i => $"{Loops.IsinOf(i)},SAMPLE {i},hi-cert,{(i == 0 ? 3_000 : 100)},INV CP,SPEC");
        return Server.Gateway(
            "os",
            new()
            {
                ["instruments.csv"] = $"isin,name,segment,reference_price,type,specialist\n{string.Join('\n', rows)}",
                ["bands.csv"] = "isin,band,from",
                ["sessions.csv"] = $"""
                comp_id,firm,role,tps,self_trade,password_hash
                SPECIALIST1,SPEC,specialist,0,cancel-resting,
                MEMBER1,BANK1,member,0,,
                MEMBER2,BANK2,member,0,,
                GUARDED1,BANK3,member,0,,{PasswordHash.Create("right"u8)}
                """,
                ["gateway.json"] = Server.OneSegment,
            }
        );
    }

    // Half go into one deep book, and half are spread over the market.
    private static void Rest(LoadSession session, long count)
    {
        if (count % 2 == 0)
            session.Order(_isins[0], '1', DeepPar - (count / 2 % DeepLevels * Flow.Cent));
        else
            session.Order(_isins[3 + (count / 2 % (Instruments - 3))], '1', Flow.Par - (200 * Flow.Cent));
    }

    private static void Flood(LoadSession session) => session.Order(_isins[2], '1', Flow.Par - (200 * Flow.Cent));

    private static Action Repeat(LoadSession session, int count, Action<LoadSession> send) =>
        () =>
        {
            session.SetTime(TimeProvider.System.NowUs());
            int toSend = session.Unsent.IsEmpty ? count : 0;
            for (int i = 0; i < toSend; i++)
                send(session);
            session.Flush();
            session.Discard();
        };

    private static Action Reconnect(Server server)
    {
        Socket? socket = null;
        byte[] answers = new byte[4_096];
        return () =>
        {
            if (socket is not null && IsOpen(socket))
                return;
            socket?.Dispose();
            socket = Connect(server, "MEMBER1", "");
        };

        bool IsOpen(Socket link) =>
            !link.Poll(0, SelectMode.SelectRead) || link.Receive(answers, SocketFlags.None, out _) > 0;
    }

    private static Action GuessPasswords(Server server)
    {
        var sockets = Enumerable.Range(0, 1_000).Select(_ => Connect(server, "GUARDED1", "554=wrong|")).ToList();
        return () => GC.KeepAlive(sockets);
    }

    private static Socket Connect(Server server, string compId, string password)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.Connect(IPAddress.Loopback, server.Port);
        using var session = new LoadSession(compId, null);
        session.Send(MsgType.Logon, $"98=0|108=600|141=Y|{password}");
        session.Send(MsgType.Logout, "");
        socket.Send(session.Unsent);
        return socket;
    }

    private static double LevelsRatio()
    {
        const int Rounds = 5;
        var ratios = Enumerable
            .Range(0, Rounds)
            .Select(_ => RateOfLevels(isBestLast: true) / RateOfLevels(isBestLast: false));
        return Median.Of(ratios);
    }

    private static double RateOfLevels(bool isBestLast)
    {
        const int Levels = 150_000;
        using var server = Server.Gateway(
            "os",
            new()
            {
                ["instruments.csv"] =
                    $"isin,name,segment,reference_price,tick\n{Loops.IsinOf(0)},SAMPLE,aim,100,0.0001",
                ["gateway.json"] = Server.OneSegment,
            }
        );
        var load = new Load(
            (to, count) => to.Order(_isins[0], '1', Flow.Par + ((isBestLast ? count : -count) * Flow.Cent / 100)),
            server.LogOn()
        );
        return load.Flood(Levels).PerSecond;
    }

    // Pages of the journal are the system's cache, and not the venue's memory.
    private static double MemoryMb(Server server)
    {
        string line = File.ReadLines($"/proc/{server.Process.Id}/status")
            .First(line => line.StartsWith("RssAnon:", StringComparison.Ordinal));
        return long.Parse(line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)[1], null) / 1024.0;
    }

    private static double JournalMb(Server server) =>
        new DirectoryInfo(server.Data).GetFiles("*.journal").Sum(file => file.Length) / 1048576.0;
}
