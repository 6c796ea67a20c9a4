using System.Diagnostics;
using System.Net.Sockets;
using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>The built program stays up within its descriptors, memory and disk, and warns in time.</summary>
public sealed class HostLimitTests : IDisposable
{
    private readonly DataFolder _data = new("""{ "segmentMb": 1 }""");

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task Idle_connections_take_no_descriptor_that_the_journal_or_a_member_needs()
    {
        using var gateway = await _data.StartAsync(command => DataFolder.Under(command, "prlimit", "--nofile=1024"));
        await using var member = await gateway.LogOnAsync("MEMBER1");
        int[] ports =
        [
            .. Enumerable.Repeat(gateway.Port, 1_000),
            .. Enumerable.Repeat(gateway.Admin.BaseAddress.Port, 300),
        ];
        var idle = Array.ConvertAll(ports, port => new TcpClient("127.0.0.1", port));
        try
        {
            Assert.Equal(8_000, (await DataFolder.BuyAsync(member, "a", 8_000)).Count);
            await using var late = await gateway.LogOnAsync("MEMBER2");
            Assert.True(_data.Segments.Count > 1);
        }
        finally
        {
            Array.ForEach(idle, client => client.Dispose());
        }
    }

    [Fact]
    public async Task Sessions_that_never_log_on_take_little_memory()
    {
        var rows = Enumerable.Range(0, 9_990).Select(number => $"IDLE{number},FIRM{number % 100},member,10000");
        _data.Temp.Write("config/sessions.csv", string.Join('\n', [Sample.Venue.Sessions, .. rows]));

        using var gateway = await _data.StartAsync(LimitHeap);
        await using var member = await gateway.LogOnAsync("IDLE7");
        Assert.Equal("0", (await DataFolder.BuyAsync(member, "a", 1)).Single()[150]);
    }

    [Fact]
    public async Task The_process_that_makes_a_snapshot_is_the_first_to_be_killed_for_memory()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux has the score.");
        (await _data.StartAsync()).Dispose();

        // A pipe in the place of a sealed segment keeps it waiting.
        await GatewayProcess.RunAsync(new ProcessStartInfo("mkfifo", [Path.Combine(_data.Path, $"{1:D18}.journal")]));
        _data.Temp.Write($"data/{2:D18}.journal", "");
        var command = GatewayProcess.Command("snapshot", "--data", _data.Path, "--for-venue");
        command.RedirectStandardInput = true;
        using var child = Process.Start(command);
        try
        {
            await NatsCluster.UntilAsync(async () =>
                await File.ReadAllTextAsync($"/proc/{child.Id}/oom_score_adj") == "1000\n"
            );
        }
        finally
        {
            child.Kill();
        }
    }

    [Fact]
    public async Task A_certificate_that_has_expired_gives_a_warning_an_alert_and_a_metric()
    {
        Certificates.Make(_data.Temp, "config/venue", daysLeft: -1).Dispose();
        _data.Temp.Write("config/gateway.json", """{ "tlsCertificate": "venue.pem", "tlsKey": "venue.key" }""");

        var validate = await GatewayProcess.RunAsync("validate", _data.Config);
        Assert.Contains("tlsCertificate: the certificate expired on", validate.Error, StringComparison.Ordinal);
        using var gateway = await _data.StartAsync();
        await gateway.AwaitTextAsync("/health", "serving.*the certificate expired on");
        await gateway.AwaitTextAsync("/api/alerts", "fix-certificate");
        await gateway.AwaitTextAsync("/metrics", @"himtf_certificate_expiry_seconds\{.*port=.fix.\} -8\d{4}\b");
        await gateway.AwaitTextAsync("/metrics", @"himtf_disk_free_bytes\S* [1-9]");

        Certificates.Make(_data.Temp, "config/venue", daysLeft: 29).Dispose();
        await gateway.PostAsync("/api/reload");
        await gateway.AwaitTextAsync("/health", "the certificate expires on");
        Certificates.Make(_data.Temp, "config/venue", daysLeft: 31).Dispose();
        await gateway.PostAsync("/api/reload");
        await gateway.AwaitTextAsync("/health", "^(?!.*certificate)");
    }

    [Fact]
    public async Task An_archive_that_fails_raises_an_alert_until_one_succeeds()
    {
        using var gateway = await _data.StartAsync();
        await using (var member = await gateway.LogOnAsync("MEMBER2"))
            await DataFolder.BuyAsync(member, "a", 8_000);
        await gateway.AwaitTextAsync("/api/sessions", @"^(?!.*""reportsWaiting"":[1-9])");
        Assert.Equal(0, (await _data.RunAsync("snapshot")).ExitCode);

        Assert.Equal(2, (await _data.RunAsync("archive", _data.Temp.Write("a-file", ""))).ExitCode);
        await gateway.AwaitTextAsync("/api/alerts", "archive-failed");
        Assert.Equal(0, (await _data.RunAsync("archive", _data.Temp["archive"])).ExitCode);
        await gateway.AwaitTextAsync("/health", "^(?!.*archive. failed)");
    }

    [Theory]
    [InlineData("root", 0)]
    [InlineData("stranger", 2)]
    public async Task Send_trusts_a_certificate_from_an_intermediate_authority_of_its_root(string trusted, int exitCode)
    {
        using var root = Certificates.MakeAuthority(_data.Temp, "root");
        using var stranger = Certificates.MakeAuthority(_data.Temp, "stranger");
        using var intermediate = Certificates.MakeAuthority(_data.Temp, "intermediate", root);
        Certificates.Issue(intermediate, _data.Temp, "config/venue");
        await File.AppendAllTextAsync(_data.Temp["config/venue.pem"], $"\n{intermediate.ExportCertificatePem()}");
        _data.Temp.Write("config/gateway.json", """{ "tlsCertificate": "venue.pem", "tlsKey": "venue.key" }""");
        string orders = _data.Temp.Write("orders.csv", $"isin,side,quantity,price\n{Lajatico},buy,1,49");

        using var gateway = await _data.StartAsync();
        string[] venue = ["--port", $"{gateway.Port}", "--tls-ca", _data.Temp[$"{trusted}.pem"]];
        var sent = await GatewayProcess.RunAsync(["send", orders, "--sender", "MEMBER1", .. venue]);
        Assert.True(sent.ExitCode == exitCode, sent.Error);
    }

    /// <summary>It needs root, for a small tmpfs.</summary>
    [Fact(Explicit = true)]
    [Trait("Category", "Trial")]
    public async Task A_snapshot_that_does_not_fit_is_removed_and_trading_goes_on()
    {
        Directory.CreateDirectory(_data.Path);
        Assert.Equal(
            (0, ""),
            await GatewayProcess.RunAsync(
                new ProcessStartInfo("mount", ["-t", "tmpfs", "-o", "size=40m", "tmpfs", _data.Path])
            )
        );
        try
        {
            _data.Temp.Write("config/gateway.json", """{ "segmentMb": 8 }""");
            using var gateway = await _data.StartAsync();
            await using var member = await gateway.LogOnAsync("MEMBER1");
            int round = 0;
            while (new FileInfo(_data.Segments[0]).Length < 7_900_000)
                await DataFolder.BuyAsync(member, $"{round++}-", 200);

            // That leaves less than the snapshot of those orders.
            byte[] filler = new byte[new DriveInfo(_data.Path).AvailableFreeSpace - 5_200_000];
            await File.WriteAllBytesAsync(Path.Combine(_data.Path, "filler"), filler);
            while (_data.Segments.Count == 1)
                await DataFolder.BuyAsync(member, $"{round++}-", 200);

            await gateway.AwaitTextAsync("/api/alerts", "snapshot-failed.*no room");
            await gateway.AwaitTextAsync("/api/alerts", "disk-space");
            Assert.Empty(Directory.GetFiles(_data.Path, "*.unfinished"));
            Assert.Equal(5_000, (await DataFolder.BuyAsync(member, "last", 5_000)).Count);
        }
        finally
        {
            await GatewayProcess.RunAsync(new ProcessStartInfo("umount", [_data.Path]));
        }
    }

    /// <summary>It takes a minute.</summary>
    [Fact(Explicit = true)]
    [Trait("Category", "Trial")]
    public async Task Many_orders_with_one_ExpireTime_expire_within_a_small_heap_even_at_a_start()
    {
        var terms = new QuickFix.Fields.IField[]
        {
            new QuickFix.Fields.TimeInForce('6'),
            new QuickFix.Fields.StringField(126, "20261014-09:00:00"),
        };
        _data.Temp.Write("config/gateway.json", "{}");
        using (var gateway = await _data.StartAsync(LimitHeap))
        {
            await using var member = await gateway.LogOnAsync("MEMBER1");
            for (int number = 1; number <= 300_000; number++)
            {
                var account = new QuickFix.Fields.Account($"{number}".PadRight(800, 'A'));
                member.Send(Orders.Limit($"{number:D32}", Protected, Buy, 1, 99).With(terms).With(account));
                if (number % 1_000 == 0)
                    Assert.All(await member.DrainAsync(), report => Assert.Equal("0", report.Field(150)));
            }
        }

        using var again = await GatewayProcess.StartAsync(
            _data.Config,
            _data.Path,
            marketTime: "2026-10-15T10:00:00",
            adjust: LimitHeap
        );
        await using var seller = await again.LogOnAsync("MEMBER2");
        Assert.Equal("0", (await seller.ReadAsync(Orders.Limit("s", Protected, Sell, 1, 99))).Single()[150]);
    }

    private static void LimitHeap(ProcessStartInfo command) =>
        command.Environment["DOTNET_GCHeapHardLimit"] = "10000000";
}
