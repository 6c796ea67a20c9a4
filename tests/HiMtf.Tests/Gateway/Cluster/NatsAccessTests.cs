using System.Text.Json;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;

namespace HiMtf.Tests;

public class NatsAccessTests
{
    [Fact]
    public async Task A_cluster_trades_over_mutual_TLS_and_names_each_fault_in_its_certificates()
    {
        using var keys = new TempFolder();
        using var authority = Certificates.MakeAuthority(keys, "ca");
        Certificates.Issue(authority, keys, "server");
        using var servers = NatsCluster.Start(
            $$"""
            tls {
              cert_file: {{JsonSerializer.Serialize(keys["server.pem"])}}
              key_file: {{JsonSerializer.Serialize(keys["server.key"])}}
              ca_file: {{JsonSerializer.Serialize(keys["ca.pem"])}}
              verify: true
            }
            """
        );
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAsync(0, "standby");
        await hosts.AwaitTextAsync(0, "/health", "certificate is not trusted; check natsCa");

        hosts.Folder.Write("config/ca.pem", authority.ExportCertificatePem());
        hosts.Settings = """{ "natsCa": "ca.pem" }""";
        await hosts.StartAsync(0, "standby");
        await hosts.AwaitTextAsync(0, "/health", "want a client certificate; set natsCertificate");

        using var stranger = Certificates.MakeAuthority(keys, "stranger");
        Certificates.Issue(stranger, hosts.Folder, "config/gateway");
        hosts.Settings = """{ "natsCa": "ca.pem", "natsCertificate": "gateway.pem", "natsKey": "gateway.key" }""";
        await hosts.StartAsync(0, "standby");
        await hosts.AwaitTextAsync(0, "/health", "refuse the client certificate");

        // The right one is taken up with no restart.
        Certificates.Issue(authority, hosts.Folder, "config/gateway");
        await hosts.Gateways[0].AwaitLineAsync("ready");
        await hosts.LogOnAsync();
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        await hosts.AssertNothingLostAsync(0);
    }

    [Fact]
    public async Task A_cluster_trades_through_renewals_of_its_credentials_and_names_their_expiry()
    {
        const int LifetimeSeconds = 5;
        using var accounts = new NatsAccounts();
        using var servers = NatsCluster.Start(accounts.ServerSettings);
        await using var hosts = new TwoHosts(servers);
        hosts.Settings = JsonSerializer.Serialize(new { natsCredentials = hosts.Folder["nats.creds"] });

        // The servers go by the real clock, and drop a gateway when the credentials that it connected with expire.
        Renew(LifetimeSeconds);
        await using (new Timer(_ => Renew(LifetimeSeconds), null, dueTime: 500, period: 500))
        {
            await hosts.StartAllAsync();
            await hosts.TradeDuringAsync(Task.Delay(TimeSpan.FromSeconds(LifetimeSeconds)));
        }

        await hosts.AwaitTextAsync(0, "/health", "refuse the credentials in .*nats.creds");
        await hosts.AwaitTextAsync(1, "/health", "refuse the credentials in .*nats.creds");
        Renew(3_600);
        await hosts.SettleAsync();
        await hosts.AssertNothingLostAsync(0);
        await hosts.AssertNothingLostAsync(1);

        void Renew(int seconds)
        {
            string fresh = hosts.Folder.Write($"{Guid.NewGuid()}", accounts.IssueCredentials(In(seconds)));
            File.Move(fresh, hosts.Folder["nats.creds"], overwrite: true);
        }
    }

    [Fact]
    public async Task Missing_credentials_are_named_and_their_path_is_from_the_configuration_folder()
    {
        using var accounts = new NatsAccounts();
        using var servers = NatsCluster.Start(accounts.ServerSettings);
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAsync(0, "standby");
        await hosts.AwaitTextAsync(0, "/health", "want credentials; set natsCredentials");

        hosts.Folder.Write("config/nats.creds", accounts.IssueCredentials(In(seconds: 3_600)));
        hosts.Settings = """{ "natsCredentials": "nats.creds" }""";
        await hosts.StartAsync(0, "ready");
    }

    [Theory]
    [InlineData("natsCredentials", "absent", "Could not find file")]
    [InlineData("natsCredentials", "sessions.csv", "does not hold a user's JWT and seed")]
    [InlineData("natsCa", "sessions.csv", "holds no PEM certificate")]
    [InlineData("natsCertificate", "absent", "Could not find file")]
    [InlineData("natsKey", "absent", "set natsCertificate")]
    public void An_unusable_file_is_a_fault_in_the_configuration(string setting, string file, string fault)
    {
        using var folder = new TempFolder();
        string json = $$"""{ "durability": "cluster", "nats": "127.0.0.1:4222", "{{setting}}": "{{file}}" }""";
        string config = (Sample.Venue with { Json = json }).WriteTo(folder);
        var options = new Dictionary<string, string> { ["config"] = config };
        Assert.Matches($"{setting}.*{fault}", Assert.Throws<InputException>(() => Setup.Load(options)).Message);
    }

    private static DateTimeOffset In(int seconds) => DateTimeOffset.UtcNow.AddSeconds(seconds);
}
