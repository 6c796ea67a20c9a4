using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HiMtf.Loopback;

/// <summary>Three nats-server processes on loopback, for tests and benchmarks. The first on the PATH is used.</summary>
internal sealed class NatsServers : IDisposable
{
    private const int Count = 3;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("himtf-nats-");
    private readonly int[] _ports = [.. Enumerable.Range(0, 9).Select(_ => FreePort.Find())];
    private readonly Process[] _servers = new Process[Count];
    private readonly HttpClient _monitor = new();
    private readonly string _settings;

    /// <param name="settings">More lines for each server's configuration file.</param>
    public NatsServers(string settings = "")
    {
        _settings = settings;
        for (int server = 0; server < Count; server++)
            Start(server);
    }

    public static bool IsInstalled => Tools.Find("nats-server").Any();

    public string Urls => string.Join(',', _ports[..Count].Select(port => $"nats://127.0.0.1:{port}"));

    public int ProcessIdOf(int server) => _servers[server].Id;

    /// <summary>The folder in which a server stores its streams.</summary>
    public string StoreOf(int server) => Path.Combine(_folder.FullName, $"{server}");

    public void Start(int server)
    {
        string home = StoreOf(server);
        string routes = string.Join(", ", _ports[Count..(2 * Count)].Select(port => $"\"nats://127.0.0.1:{port}\""));
        File.WriteAllText(
            $"{home}.conf",
            $$"""
            server_name: "n{{server}}"
            listen: "127.0.0.1:{{_ports[server]}}"
            http: "127.0.0.1:{{MonitorPortOf(server)}}"
            log_file: {{JsonSerializer.Serialize($"{home}.log")}}
            jetstream { store_dir: {{JsonSerializer.Serialize(home)}}, max_file_store: 64G }
            cluster { name: "loopback", listen: "127.0.0.1:{{_ports[Count + server]}}", routes: [{{routes}}] }
            {{_settings}}
            """
        );
        _servers[server] = Process.Start(Tools.Find("nats-server").First(), ["-c", $"{home}.conf"]);
    }

    /// <summary>SIGKILL.</summary>
    public void Kill(int server)
    {
        _servers[server].Kill();
        _servers[server].WaitForExit();
    }

    public Task AwaitExitAsync(int server) => _servers[server].WaitForExitAsync();

    /// <summary>The last sequence in one server's own copy of a stream; null if it is down or has no copy.</summary>
    public async Task<long?> LastSequenceAsync(int server, string stream)
    {
        try
        {
            string json = await _monitor.GetStringAsync($"http://127.0.0.1:{MonitorPortOf(server)}/jsz?streams=true");
            var accounts = JsonNode.Parse(json)?["account_details"]?.AsArray() ?? [];
            var copies = accounts.SelectMany(account => account?["stream_detail"]?.AsArray() ?? []);
            var copy = copies.FirstOrDefault(copy => copy?["name"]?.ToString() == stream);
            return copy?["state"]?["last_seq"]?.GetValue<long>();
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        for (int server = 0; server < Count; server++)
            Kill(server);
        _monitor.Dispose();
        _folder.Delete(recursive: true);
    }

    private int MonitorPortOf(int server) => _ports[(2 * Count) + server];
}
