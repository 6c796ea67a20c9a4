using System.ComponentModel;
using System.Diagnostics;

namespace HiMtf.Benchmarks;

/// <summary>Three nats-server processes on loopback.</summary>
internal sealed class NatsServers : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("himtf-nats-");
    private readonly List<Process> _servers = [];
    private readonly int[] _ports = [.. Enumerable.Range(0, 100).Select(_ => Server.FreePort()).Distinct().Take(6)];

    public string Urls => UrlsOf(_ports[..3]);

    /// <returns>Null, and says so, if nats-server is not installed.</returns>
    public static NatsServers? TryStart()
    {
        var nats = new NatsServers();
        try
        {
            for (int i = 0; i < 3; i++)
            {
                string home = Path.Combine(nats._folder.FullName, $"{i}");
                nats._servers.Add(Process.Start(File.Exists("/usr/sbin/nats-server") ? "/usr/sbin/nats-server" : "nats-server",
                [
                    "-js", "-sd", home, "-l", $"{home}.log", "-n", $"n{i}", "-a", "127.0.0.1", "-p", $"{nats._ports[i]}",
                    "--cluster_name", "benchmark", "--cluster", UrlsOf([nats._ports[3 + i]]), "--routes", UrlsOf(nats._ports[3..]),
                ]));
            }

            return nats;
        }
        catch (Win32Exception)
        {
            Console.Error.WriteLine("nats-server is not installed, so the cluster is left out.");
            nats.Dispose();
            return null;
        }
    }

    public void Dispose()
    {
        foreach (var server in _servers)
        {
            server.Kill();
            server.WaitForExit();
        }

        _folder.Delete(recursive: true);
    }

    private static string UrlsOf(int[] ports) => string.Join(',', ports.Select(port => $"nats://127.0.0.1:{port}"));
}
