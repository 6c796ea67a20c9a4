using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using HiMtf.Fix.Values;

namespace HiMtf.Benchmarks;

/// <summary>What each of the optional services costs the member who trades.</summary>
internal static class CostBenchmark
{
    private const string Sessions =
        "comp_id,firm,role,tps\nMEMBER1,BANK1,member,0\nMEMBER2,BANK2,member,0\nDROPCOPY2,BANK2,drop-copy,0\nFEED1,VENDOR,market-data,0";

    public static void Run(string[] options)
    {
        Comparison.WriteHeader();
        using var server = Server.Gateway(
            "os",
            new() { ["sessions.csv"] = Sessions, ["gateway.json"] = Server.OneSegment }
        );
        var plain = new Load(Flow.Crossing, server.LogOn());
        Comparison.WriteRow("Open console", plain, plain, () => OpenConsole(server));

        var copy = server.LogOn("DROPCOPY2");
        Comparison.WriteRow(
            "Drop copy",
            new Load(Flow.Crossing, server.LogOn("MEMBER2")) { Meanwhile = () => copy.Receive() },
            plain
        );
        WriteTlsRow(server, plain);

        var feed = server.LogOn("FEED1");
        const string Request = $"264=0|265=1|267=3|269=0|269=1|269=2|146=1|55=[N/A]|48={Flow.Certificate}|22=4|";
        Comparison.WriteRow("Subscriber", plain, plain, () =>
        {
            feed.Ask(MsgType.MarketDataRequest, $"262=all|263=1|{Request}");
            plain.Meanwhile = () => feed.Receive();
            return new Ending(() =>
            {
                feed.Send(MsgType.MarketDataRequest, $"262=all|263=2|{Request}");
                for (long end = Environment.TickCount64 + 200; Environment.TickCount64 < end; feed.Receive())
                    feed.Flush();
                plain.Meanwhile = null;
            });
        });
        Console.WriteLine($"\nThe drop copy read {copy.Messages:N0} messages, and the subscriber {feed.Messages:N0}.");
    }

    // It asks what an instrument's page asks, ten times as often, so that every round has some of it.
    private static Timer OpenConsole(Server server)
    {
        var admin = server.Admin();
        return new Timer(
            _ =>
                Array.ForEach(["status", $"instruments/{Flow.Certificate}/book"], route =>
                    admin.GetStringAsync($"/api/{route}").Wait()
                ),
            null,
            0,
            100
        );
    }

    private static void WriteTlsRow(Server plainServer, Load plain)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        using var server = Server.Gateway(
            "os",
            new()
            {
                ["venue.pem"] = certificate.ExportCertificatePem(),
                ["venue.key"] = key.ExportPkcs8PrivateKeyPem(),
                ["gateway.json"] = """{ "segmentMb": 4096, "tlsCertificate": "venue.pem", "tlsKey": "venue.key" }""",
            }
        );
        Comparison.WriteRow("TLS", new Load(Flow.Crossing, server.LogOn(trusted: certificate)), plain, () =>
            new Turn(server, plainServer)
        );
    }

    private sealed class Ending(Action end) : IDisposable
    {
        public void Dispose() => end();
    }
}
