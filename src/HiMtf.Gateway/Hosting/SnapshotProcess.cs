using HiMtf.Gateway.History;

namespace HiMtf.Gateway.Hosting;

/// <summary>Makes a snapshot in a <see cref="ChildProcess"/>.</summary>
internal static class SnapshotProcess
{
    public static void Run(string dataPath, CancellationToken stop)
    {
        using var child = ChildProcess.Start("snapshot", dataPath);
        using var cancellation = stop.Register(child.Kill);
        string error = child.StandardError.ReadToEnd();
        child.WaitForExit();
        if (child.ExitCode != 0 && !stop.IsCancellationRequested)
            throw new IOException($"its process exited with {child.ExitCode}. {error.Trim()}");
    }

    /// <summary>For the child. The venue holds the other end of standard input until it dies.</summary>
    public static void ExitWithParent()
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        Environment.Exit(ExitCode.Negative);
    }
}
