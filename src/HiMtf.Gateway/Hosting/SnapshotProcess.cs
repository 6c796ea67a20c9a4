using System.ComponentModel;
using System.Diagnostics;

namespace HiMtf.Gateway.Hosting;

/// <summary>
/// Makes a snapshot in a process of its own, whose memory and garbage collections are not the venue's.
/// </summary>
internal static class SnapshotProcess
{
    public const string Flag = "--for-venue";

    public static void Run(string dataPath, CancellationToken stop)
    {
        string host = Environment.ProcessPath!;
        bool isRunByDotnet = Path.GetFileNameWithoutExtension(host) == "dotnet";
        string[] program = isRunByDotnet ? [Path.Combine(AppContext.BaseDirectory, "himtf.dll")] : [];
        var command = new ProcessStartInfo(host, [.. program, "snapshot", "--data", dataPath, Flag])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using var child = Process.Start(command)!;
            using var cancellation = stop.Register(child.Kill);
            string error = child.StandardError.ReadToEnd();
            child.WaitForExit();
            if (child.ExitCode != 0 && !stop.IsCancellationRequested)
                throw new IOException($"its process exited with {child.ExitCode}. {error.Trim()}");
        }
        catch (Win32Exception e)
        {
            throw new IOException(e.Message, e);
        }
    }

    /// <summary>For the child. If memory runs out, Linux would otherwise kill the venue, which is larger.</summary>
    public static void VolunteerToBeKilled()
    {
        const string Score = "/proc/self/oom_score_adj";
        if (File.Exists(Score))
            File.WriteAllText(Score, "1000");
    }

    /// <summary>For the child. The venue holds the other end of standard input until it dies.</summary>
    public static void ExitWithParent()
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        Environment.Exit(ExitCode.Negative);
    }
}
