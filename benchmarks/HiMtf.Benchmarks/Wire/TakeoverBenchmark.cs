using System.Diagnostics;
using System.Net.Sockets;
using HiMtf.Gateway.Bench;
using HiMtf.Loopback;

namespace HiMtf.Benchmarks;

/// <summary>
/// The time from SIGKILL of a primary that has been trading to an answered Logon at its standby, with the default
/// lease.
/// </summary>
internal static class TakeoverBenchmark
{
    public static void Run(string[] options)
    {
        if (!NatsServers.IsInstalled)
            throw new InvalidOperationException("This benchmark needs nats-server.");
        using var nats = new NatsServers();
        using var first = Server.Gateway("cluster", null, "--nats", nats.Urls);
        using var second = Server.StandbyOf(first);
        var session = first.LogOn();
        for (int round = 1; round <= 3; round++)
        {
            var primary = round % 2 == 1 ? first : second;
            var standby = primary == first ? second : first;
            new Load(Flow.Crossing, session).AtRate(10_000, seconds: 2);
            long start = Stopwatch.GetTimestamp();
            primary.Kill();
            session = LogOnOnceListening(standby);
            Console.WriteLine($"Takeover {round}: {Stopwatch.GetElapsedTime(start).TotalSeconds:N2} s");
            primary.Launch("standby");

            // Reports whose delivery the journal had not yet noted come again, and answer nothing that is new.
            session.Receive();
        }
    }

    private static LoadSession LogOnOnceListening(Server server)
    {
        long deadline = Environment.TickCount64 + 60_000;
        while (true)
        {
            try
            {
                return server.LogOn();
            }
            catch (Exception e) when (e is SocketException or IOException && Environment.TickCount64 < deadline)
            {
                Thread.Sleep(10);
            }
        }
    }
}
