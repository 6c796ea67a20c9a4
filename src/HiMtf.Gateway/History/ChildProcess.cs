using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;

namespace HiMtf.Gateway.History;

/// <summary>
/// A command that the venue runs in a process of its own, whose memory and collections are not the venue's.
/// </summary>
internal static class ChildProcess
{
    public const string Flag = "--for-venue";

    public static Process Start(string command, string dataPath)
    {
        string program = Path.Combine(AppContext.BaseDirectory, "himtf");
        bool isRunByDotnet = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet";
        bool isHosted = Assembly.GetEntryAssembly() != typeof(ChildProcess).Assembly;
        string host = isHosted && !isRunByDotnet ? program : Environment.ProcessPath!;
        string[] first = isRunByDotnet ? [$"{program}.dll"] : [];
        var start = new ProcessStartInfo(host, [.. first, command, "--data", dataPath, Flag])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // The compiler's thread then ends when it has no work, and the next has the priority of whoever needs it.
            Environment = { ["DOTNET_TC_BackgroundWorkerTimeoutMs"] = "0" },
        };
        try
        {
            return Process.Start(start)!;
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
}
