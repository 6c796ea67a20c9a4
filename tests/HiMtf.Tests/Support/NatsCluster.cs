using System.Diagnostics;
using System.Text.Json;

namespace HiMtf.Tests;

/// <summary>Three nats-server processes on loopback.</summary>
internal sealed class NatsCluster : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _program = Repository.Tool("nats-server");
    private readonly int[] _ports = [.. Enumerable.Range(0, 100).Select(_ => GatewayProcess.FreePort()).Distinct().Take(6)];
    private readonly Process[] _servers = new Process[3];
    private readonly int _maxPayloadBytes;

    public NatsCluster(int maxPayloadBytes = 1 << 20)
    {
        _maxPayloadBytes = maxPayloadBytes;
        for (int server = 0; server < _servers.Length; server++)
            Start(server);
    }

    public string Urls => string.Join(',', _ports[..3].Select(port => $"nats://127.0.0.1:{port}"));

    public void Start(int server)
    {
        string config = _folder.Write($"{server}.conf", $$"""
            server_name: "n{{server}}"
            listen: "127.0.0.1:{{_ports[server]}}"
            max_payload: {{_maxPayloadBytes}}
            log_file: {{JsonSerializer.Serialize(_folder[$"{server}.log"])}}
            jetstream { store_dir: {{JsonSerializer.Serialize(_folder[$"{server}"])}}, max_file_store: 64G }
            cluster { name: "test", listen: "127.0.0.1:{{_ports[3 + server]}}", routes: [{{string.Join(", ", _ports[3..].Select(port => $"\"nats://127.0.0.1:{port}\""))}}] }
            """);
        _servers[server] = Process.Start(_program, ["-c", config]);
    }

    /// <summary>SIGKILL.</summary>
    public void Kill(int server)
    {
        _servers[server].Kill();
        _servers[server].WaitForExit();
    }

    /// <summary>Connects as a gateway would, once the servers have elected their leaders.</summary>
    public async Task<JetStream> OpenAsync(string partition = "main", int streamMaxMb = 4_096)
    {
        JetStream nats = null;
        await UntilAsync(async () => (nats = await JetStream.OpenAsync(new ClusterOptions(Urls, partition, (long)streamMaxMb << 20), default)) is not null);
        return nats;
    }

    /// <summary>Asks again and again, for what other processes do in their own time and announce to nobody.</summary>
    public static async Task UntilAsync(Func<Task<bool>> holds)
    {
        using var patience = new CancellationTokenSource(GatewayProcess.Patience);
        using var timer = new PeriodicTimer(JetStream.RetryDelay);
        do
        {
            try
            {
                if (await holds())
                    return;
            }
            catch (Exception e) when (JetStream.IsOutage(e) && !patience.IsCancellationRequested)
            {
            }
        }
        while (await timer.WaitForNextTickAsync(patience.Token));
    }

    public void Dispose()
    {
        for (int server = 0; server < _servers.Length; server++)
            Kill(server);
        _folder.Dispose();
    }
}
