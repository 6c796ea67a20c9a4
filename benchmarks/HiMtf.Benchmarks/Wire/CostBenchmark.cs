using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using HiMtf.Fix.Wire;
using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>What each of the optional services costs the member who trades.</summary>
internal static class CostBenchmark
{
    private const string Sessions = """
        comp_id,firm,role,tps
        MEMBER1,BANK1,member,0
        MEMBER2,BANK2,member,0
        DROPCOPY2,BANK2,drop-copy,0
        FEED1,VENDOR,market-data,0
        """;

    public static void Run(string[] options)
    {
        Comparison.WriteHeader();
        using var server = Server.Gateway(
            "os",
            new() { ["sessions.csv"] = Sessions, ["gateway.json"] = Server.OneSegment }
        );
        var plain = new Load(Flow.Crossing, server.LogOn());
        WriteTlsRow(server, plain);
        if (options is ["tls"])
            return;

        Comparison.WriteRow("Open console", plain, plain, () => OpenConsole(server));

        var copy = server.LogOn("DROPCOPY2");
        var copied = new Load(Flow.Crossing, server.LogOn("MEMBER2")) { Meanwhile = () => copy.Receive() };
        Comparison.WriteRow("Drop copy", copied, plain);
        var feed = server.LogOn("FEED1");
        Comparison.WriteRow("Subscriber", plain, plain, () => Subscribe(feed, plain));
        Console.WriteLine($"\nThe drop copy read {copy.Messages:N0} messages, and the subscriber {feed.Messages:N0}.");
    }

    private static Ending Subscribe(LoadSession feed, Load load)
    {
        const string Request = $"264=0|265=1|267=3|269=0|269=1|269=2|146=1|55=[N/A]|48={Flow.Certificate}|22=4|";
        const int DrainMs = 200;
        feed.Ask(MsgType.MarketDataRequest, $"262=all|263=1|{Request}");
        load.Meanwhile = () => feed.Receive();
        return new Ending(Unsubscribe);

        void Unsubscribe()
        {
            feed.Send(MsgType.MarketDataRequest, $"262=all|263=2|{Request}");
            long endMs = Environment.TickCount64 + DrainMs;
            while (Environment.TickCount64 < endMs)
            {
                feed.Flush();
                feed.Receive();
            }

            load.Meanwhile = null;
        }
    }

    // It asks what an instrument's page asks, ten times as often, so that every round has some of it.
    private static Timer OpenConsole(Server server)
    {
        var admin = server.Admin();
        return new Timer(_ => Refresh(), state: null, dueTime: 0, period: 100);

        void Refresh()
        {
            admin.GetStringAsync("/api/status").Wait();
            admin.GetStringAsync("/api/alerts?after=2026-10-14T10:00:00").Wait();
            admin.GetStringAsync($"/api/instruments/{Flow.Certificate}/book").Wait();
        }
    }

    private static void WriteTlsRow(Server plainServer, Load plain)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256);
        var now = DateTimeOffset.UtcNow;
        using var certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
        using var server = Server.Gateway(
            "os",
            new()
            {
                ["venue.pem"] = certificate.ExportCertificatePem(),
                ["venue.key"] = key.ExportPkcs8PrivateKeyPem(),
                ["gateway.json"] = """{ "segmentMb": 4096, "tlsCertificate": "venue.pem", "tlsKey": "venue.key" }""",
            }
        );
        var overTls = new Load(Flow.Crossing, server.LogOn(trusted: certificate));
        Comparison.WriteRow("TLS", overTls, plain, () => new Turn(server, plainServer));
    }

    private sealed class Ending(Action end) : IDisposable
    {
        public void Dispose() => end();
    }
}
