using System.Diagnostics;
using System.Net;
using HiMtf.Harness;
using HiMtf.Journal.Storage;
using HiMtf.Loopback;

namespace HiMtf.Tests;

/// <summary>A primary, a standby, and a QuickFIX/n member that knows both addresses.</summary>
internal sealed class TwoHosts(NatsServers nats, string settings = "{}") : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly int[] _ports = [FreePort.Find(), FreePort.Find()];
    private readonly List<QuickFix.Message> _received = [];
    private int _orders;

    public GatewayProcess[] Gateways { get; } = new GatewayProcess[2];

    public Member Member { get; private set; }

    public string DataOf(int host) => _folder[$"data{host}"];

    /// <summary>The contents of gateway.json at the next start.</summary>
    public string Settings { get; set; } = settings;

    /// <summary>Its "config" is the configuration folder.</summary>
    public TempFolder Folder => _folder;

    /// <summary>The executable of another build to start in place of this one; or null.</summary>
    public string Build { get; set; }

    public async Task StartAsync(int host, string awaited, bool inCluster = true)
    {
        if (Gateways[host] is { } earlier)
        {
            TestContext.Current.TestOutputHelper?.WriteLine(earlier.Log);
            earlier.Dispose();
        }

        Gateways[host] = await GatewayProcess.StartAsync(
            (Sample.Venue with { Json = Settings }).WriteTo(_folder),
            DataOf(host),
            _ports[host],
            more: inCluster ? ["--durability", "cluster", "--nats", nats.Urls] : [],
            adjust: UseBuild,
            awaited: awaited
        );
    }

    public Task AwaitTextAsync(int host, string route, string pattern) => Gateways[host].AwaitTextAsync(route, pattern);

    /// <summary>Keeps trading until the task is done.</summary>
    public async Task TradeDuringAsync(Task events)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(100));
        do
        {
            Send(4);
            await SettleAsync();
        } while (!events.IsCompleted && await timer.WaitForNextTickAsync());
        await events;
    }

    public async Task StartAllAsync()
    {
        await StartAsync(0, "ready");
        await StartAsync(1, "standby");
        await AwaitHealthAsync(1, "\"standby\"");
        await LogOnAsync();
    }

    public async Task LogOnAsync() =>
        Member = await Member.LogOnAsync(
            new MemberOptions("MEMBER2", _ports[0])
            {
                StorePath = _folder["store"],
                Timeout = GatewayProcess.Patience,
                Settings = new Dictionary<string, string>
                {
                    ["SocketConnectHost1"] = "127.0.0.1",
                    ["SocketConnectPort1"] = $"{_ports[1]}",
                    ["HeartBtInt"] = "2",
                },
            }
        );

    public Task AwaitHealthAsync(int host, string text) =>
        NatsCluster.UntilAsync(async () =>
        {
            using var response = await Gateways[host].Admin.GetAsync("/health");
            return (await response.Content.ReadAsStringAsync()).Contains(text, StringComparison.Ordinal)
                && response.StatusCode == (text == "serving" ? HttpStatusCode.OK : HttpStatusCode.ServiceUnavailable);
        });

    public void Send(int orders)
    {
        for (int i = 0; i < orders; i++)
            Member.Send(Orders.Limit($"o{_orders++}", Protected, i % 2 == 0 ? Buy : Sell, 1 + (i % 3), 100));
    }

    /// <summary>Lets the fault strike while orders are on their way.</summary>
    public async Task TradeThroughAsync(Func<Task> fault)
    {
        Send(1);
        await SettleAsync();
        var sending = Task.Run(() => Send(200));
        _received.Add(await Member.ReceiveAsync());
        await fault();
        await sending;
        await SettleAsync();
    }

    /// <summary>Sends a last order, which cannot trade, and reads up to its answer.</summary>
    public async Task SettleAsync()
    {
        string last = $"o{_orders++}";
        Member.Send(Orders.Limit(last, Protected, Buy, 1, 99));
        do _received.Add(await Member.ReceiveAsync());
        while (_received[^1].Field(11) != last);
    }

    /// <summary>
    /// Every order was acknowledged once, and the member has exactly the reports in this host's journal.
    /// </summary>
    public async Task<List<Wire>> AssertNothingLostAsync(int host)
    {
        var reports = _received.AsWire().Where(message => message.Type != "0").ToList();
        Assert.True(Member.RejectsSent.Count == 0, string.Join('\n', Member.RejectsSent));
        Assert.Equal(
            Enumerable.Range(0, _orders).Select(i => $"o{i}"),
            reports.Where(report => report[150] == "0").Select(report => report[11])
        );
        await NatsCluster.UntilAsync(() =>
            Task.FromResult(
                JournalReports
                    .For(new DiskFolder(DataOf(host)), session: 1)
                    .Any(report => report[17] == reports[^1][17])
            )
        );
        var recorded = JournalReports.For(new DiskFolder(DataOf(host)), session: 1);
        bool hasWholeHistory = NumberedFiles.Segments.PositionsIn(new DiskFolder(DataOf(host)))[0] == 0;
        Assert.Equal(
            recorded.Select(JournalReports.Sorted),
            (hasWholeHistory ? reports : reports.TakeLast(recorded.Count)).Select(JournalReports.Sorted)
        );
        return reports;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var gateway in Gateways.OfType<GatewayProcess>())
        {
            TestContext.Current.TestOutputHelper?.WriteLine(gateway.Log);
            gateway.Dispose();
        }

        if (Member is not null)
            await Member.DisposeAsync();
        _folder.Dispose();
    }

    private void UseBuild(ProcessStartInfo command)
    {
        if (Build is null)
            return;
        command.FileName = Build;
        command.ArgumentList.Remove(Path.Combine(AppContext.BaseDirectory, "himtf.dll"));
    }
}
