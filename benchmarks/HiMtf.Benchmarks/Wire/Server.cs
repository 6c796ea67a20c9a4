using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using HiMtf.Engine.Platform;
using HiMtf.Gateway.Bench;
using HiMtf.Gateway.Configuration;
using HiMtf.Journal.Storage;
using HiMtf.Loopback;

namespace HiMtf.Benchmarks;

/// <summary>An acceptor in a process of its own, on loopback, with a temporary folder.</summary>
internal sealed class Server : IDisposable
{
    public const string Token = "benchmark";
    public const string TieredJit = "DOTNET_TieredCompilation";

    /// <summary>The two threads that spin keep a core each, as they would on two hosts.</summary>
    public const int Core = 0;
    public const int ClientCore = 1;

    /// <summary>Settings under which a short run meets no roll and no snapshot.</summary>
    public const string OneSegment = """{ "segmentMb": 4096 }""";

    private const string DefaultSessions = """
        comp_id,firm,role,tps
        MEMBER1,BANK1,member,0
        MEMBER2,BANK2,member,0
        SPECIALIST1,SPEC,specialist,0
        FEED1,VENDOR,market-data,0
        """;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("himtf-benchmark-");
    private readonly List<LoadSession> _sessions = [];
    private string[] _command = [];

    /// <summary>Where the next gateway's himtf.dll is taken from.</summary>
    public static string GatewayFolder { get; set; } = AppContext.BaseDirectory;

    public int Port { get; } = FreePort.Find();

    public int AdminPort { get; } = FreePort.Find();

    public string Folder => _folder.FullName;

    public string Data => Path.Combine(Folder, "data");

    public Process Process { get; private set; } = null!;

    /// <summary>Whether a snapshot is being made. It needs Linux.</summary>
    public bool IsMakingSnapshot => Directory.GetDirectories($"/proc/{Process.Id}/task").Any(HasSnapshotChild);

    public static Server Floor(bool hasDisk = false) =>
        new Server().Start(server =>
            ["HiMtf.Benchmarks.dll", "floor-server", $"{server.Port}", hasDisk ? server.Folder : ""]
        );

    /// <summary>What the process of <see cref="Floor"/> does.</summary>
    public static void ServeAsFloor(int port, string diskPath)
    {
        using var disk = diskPath.Length == 0 ? null : new BareDisk(new DiskFolder(diskPath));
        using var listener = new TcpListener(IPAddress.Loopback, port);
        using var pinned = new Affinity(Core);
        listener.Start();
        Console.WriteLine("ready");
        new FloorServer(disk).Serve(listener);
    }

    public static Server QuickFix() =>
        new Server().Start(server => ["HiMtf.Benchmarks.dll", "quickfix-server", $"{server.Port}", server.Folder]);

    /// <summary>
    /// The built gateway, with the default venue and no rate limits unless <paramref name="files"/> says otherwise.
    /// </summary>
    public static Server Gateway(
        string durability = "os",
        Dictionary<string, string>? files = null,
        params string[] options
    ) =>
        new Server().Start(server =>
        {
            Dictionary<string, string> defaults = new()
            {
                ["instruments.csv"] = ConfigFolder.Defaults["instruments.csv"](),
                ["bands.csv"] = ConfigFolder.Defaults["bands.csv"](),
                ["sessions.csv"] = DefaultSessions,
            };
            foreach (var (name, text) in defaults.Concat(files ?? []))
                File.WriteAllText(Path.Combine(server.Folder, name), text);
            string[] layout =
                durability == "cluster"
                    ? ["--idle", "sleep"]
                    : ["--threads", "inline", "--idle", "spin", "--first-core", $"{Core}"];
            return
            [
                "himtf.dll",
                "run",
                "--config",
                server.Folder,
                "--data",
                server.Data,
                "--port",
                $"{server.Port}",
                "--admin-port",
                $"{server.AdminPort}",
                "--durability",
                durability,
                "--market-time",
                "2026-10-14T10:00:00",
                .. options,
                .. options.Contains("--idle") ? [] : layout,
            ];
        });

    /// <summary>A second gateway of the same cluster, which returns as soon as it is a standby.</summary>
    public static Server StandbyOf(Server primary) =>
        new Server().Start(
            server => [.. primary._command.Select(word => server.OwnWordFor(word, primary))],
            awaited: "standby"
        );

    public LoadSession LogOn(string compId = "MEMBER1", X509Certificate2? trusted = null)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.Connect(IPAddress.Loopback, Port);
        _sessions.Add(
            new LoadSession(compId, trusted is null ? new PlainLink(socket) : new TlsClient(socket, trusted))
        );
        _sessions[^1].LogOn(heartbeatSeconds: 600, TimeSpan.FromMinutes(1));
        return _sessions[^1];
    }

    public HttpClient Admin() =>
        new()
        {
            BaseAddress = new Uri($"http://127.0.0.1:{AdminPort}"),
            DefaultRequestHeaders = { Authorization = new("Bearer", Token) },
        };

    public void MoveClock(DateTime time)
    {
        using var admin = Admin();
        admin.PostAsJsonAsync("/api/clock", new { time = $"{time:s}" }).Result.EnsureSuccessStatusCode();
    }

    /// <returns>The time until it was ready.</returns>
    public TimeSpan Launch(string awaited = "ready")
    {
        long start = Stopwatch.GetTimestamp();
        string program = Path.Combine(
            _command[0] == "himtf.dll" ? GatewayFolder : AppContext.BaseDirectory,
            _command[0]
        );
        var startInfo = new ProcessStartInfo("dotnet", [program, .. _command[1..]])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["HIMTF_ADMIN_TOKEN"] = Token, [TieredJit] = "1" },
        };
        Process = Process.Start(startInfo)!;
        var log = Process.StandardError.ReadToEndAsync();
        while (Process.StandardOutput.ReadLine() is { } line)
        {
            if (line.StartsWith(awaited, StringComparison.Ordinal))
                return Stopwatch.GetElapsedTime(start);
        }

        throw new InvalidOperationException($"The server did not start: {log.Result}");
    }

    /// <summary>A load leaves no idle core for snapshots, so this gives them the time to catch up.</summary>
    public void AwaitSnapshots()
    {
        var quiet = Stopwatch.StartNew();
        while (quiet.ElapsedMilliseconds < 1_000)
        {
            if (IsMakingSnapshot)
                quiet.Restart();
            Thread.Sleep(100);
        }
    }

    public void Kill()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
        _sessions.ForEach(session => session.Dispose());
    }

    public void Dispose()
    {
        Kill();
        _folder.Delete(recursive: true);
    }

    private static bool HasSnapshotChild(string thread)
    {
        try
        {
            string[] children = File.ReadAllText(Path.Combine(thread, "children"))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries);
            return children.Any(id => File.ReadAllText($"/proc/{id}/cmdline").Split('\0').Contains("snapshot"));
        }
        catch (IOException)
        {
            return false; // The thread or its child has ended.
        }
    }

    // A word of the primary's command, with this server's ports and data folder in place of the primary's.
    private string OwnWordFor(string word, Server primary)
    {
        if (word == $"{primary.Port}")
            return $"{Port}";
        if (word == $"{primary.AdminPort}")
            return $"{AdminPort}";
        return word == primary.Data ? Data : word;
    }

    private Server Start(Func<Server, string[]> command, string awaited = "ready")
    {
        _command = command(this);
        Launch(awaited);
        return this;
    }
}
