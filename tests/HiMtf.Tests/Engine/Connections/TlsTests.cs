using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using HiMtf.Engine.Sessions;
using HiMtf.Harness;

namespace HiMtf.Tests;

public sealed class TlsTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private GatewayProcess _gateway;

    public async ValueTask InitializeAsync()
    {
        Certificates.Make(_folder, "config/venue");
        string fingerprint = Certificates.Make(_folder, "bank1").GetCertHashString(HashAlgorithmName.SHA256);
        var files = Sample.Venue with
        {
            Sessions =
                $"comp_id,firm,role,client_certificate,password_hash\nMEMBER1,BANK1,member,{fingerprint},\nMEMBER2,BANK2,member,,{PasswordHash.Create("pw"u8)}",
            Json = """{ "tlsCertificate": "venue.pem", "tlsKey": "venue.key" }""",
        };
        _gateway = await GatewayProcess.StartAsync(files.WriteTo(_folder), _folder["data"]);
    }

    public ValueTask DisposeAsync()
    {
        _gateway?.Dispose();
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("Tls12")]
    [InlineData("Tls13")]
    public async Task QuickFixN_trades_disconnects_and_recovers_with_a_client_certificate(string protocol)
    {
        var options = new MemberOptions("MEMBER1", _gateway.Port)
        {
            Settings = new Dictionary<string, string> { ["SSLProtocols"] = protocol },
        };
        await using var one = await Member.LogOnAsync(
            options.WithTls(_folder["config/venue.pem"], _folder["bank1.pfx"], "pfx")
        );
        await using var two = await Member.LogOnAsync(
            new MemberOptions("MEMBER2", _gateway.Port) { Password = "pw" }.WithTls(_folder["config/venue.pem"])
        );
        for (int i = 0; i < 1_000; i++)
            one.Send(Orders.Limit($"o{i}", Protected, Buy, 1, 100));
        Assert.Equal(1_000, (await one.ReadAsync()).Count);

        await one.LogOutAsync();
        Assert.Equal(1_001, (await two.ReadAsync(Orders.Limit("s", Protected, Sell, 1_000, 100))).Count);
        await one.LogOnAgainAsync();
        Assert.Equal(
            Enumerable.Range(0, 1_000).Select(i => $"11=o{i}|43=Y"),
            (await one.ReadAsync()).Select(fill => fill.Show(11, 43))
        );
    }

    [Theory]
    [InlineData("none")]
    [InlineData("another")]
    [InlineData("plain")]
    public async Task A_connection_without_the_session_s_certificate_gets_no_Logon(string shown)
    {
        using var client = new TcpClient("127.0.0.1", _gateway.Port);
        using Stream stream = shown == "plain" ? client.GetStream() : new SslStream(client.GetStream());
        if (stream is SslStream tls)
        {
            await tls.AuthenticateAsClientAsync(
                new SslClientAuthenticationOptions
                {
                    RemoteCertificateValidationCallback = (_, certificate, _, _) => certificate.Subject == "CN=venue",
                    ClientCertificates = shown == "none" ? null : [Certificates.Make(_folder, "bank1")],
                    EnabledSslProtocols = SslProtocols.None,
                }
            );
        }

        await stream.WriteAsync(
            Wire.Bytes(
                Wire.Frame($"35=A|34=1|49=MEMBER1|56=HIMTF|52={Wire.Stamp(DateTimeOffset.UtcNow)}|98=0|108=30|141=Y|")
            )
        );
        using var answer = new MemoryStream();
        Assert.IsNotType<TimeoutException>(
            await Record.ExceptionAsync(() => stream.CopyToAsync(answer).WaitAsync(GatewayProcess.Patience))
        );
        Assert.Equal(
            (false, shown != "plain"),
            (
                Wire.Text(answer.ToArray()).Contains("35=A", StringComparison.Ordinal),
                Wire.Text(answer.ToArray()).Contains("is not accepted", StringComparison.Ordinal)
            )
        );
    }
}
