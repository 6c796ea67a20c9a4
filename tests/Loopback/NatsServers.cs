using System.Diagnostics;
using System.Text.Json;

namespace HiMtf.Loopback;

/// <summary>Three nats-server processes on loopback, for tests and benchmarks.</summary>
internal sealed class NatsServers : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("himtf-nats-");
    private readonly int[] _ports = [.. Enumerable.Range(0, 100).Select(_ => FreePort.Find()).Distinct().Take(6)];
    private readonly Process[] _servers = new Process[3];
    private readonly string _settings;

    /// <param name="settings">More lines for each server's configuration file.</param>
    public NatsServers(string settings = "")
    {
        _settings = settings;
        for (int server = 0; server < _servers.Length; server++)
            Start(server);
    }

    public static bool IsInstalled => Tools.Find("nats-server").Any();

    public string Urls => string.Join(',', _ports[..3].Select(port => $"nats://127.0.0.1:{port}"));

    public void Start(int server)
    {
        string home = Path.Combine(_folder.FullName, $"{server}");
        File.WriteAllText($"{home}.conf", $$"""
            server_name: "n{{server}}"
            listen: "127.0.0.1:{{_ports[server]}}"
            log_file: {{JsonSerializer.Serialize($"{home}.log")}}
            jetstream { store_dir: {{JsonSerializer.Serialize(home)}}, max_file_store: 64G }
            cluster { name: "loopback", listen: "127.0.0.1:{{_ports[3 + server]}}", routes: [{{string.Join(", ", _ports[3..].Select(port => $"\"nats://127.0.0.1:{port}\""))}}] }
            {{_settings}}
            """);
        _servers[server] = Process.Start(Tools.Find("nats-server").First(), ["-c", $"{home}.conf"]);
    }

    /// <summary>SIGKILL.</summary>
    public void Kill(int server)
    {
        _servers[server].Kill();
        _servers[server].WaitForExit();
    }

    public void Dispose()
    {
        for (int server = 0; server < _servers.Length; server++)
            Kill(server);
        _folder.Delete(recursive: true);
    }
}
