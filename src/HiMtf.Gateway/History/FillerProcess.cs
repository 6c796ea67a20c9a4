using System.Diagnostics;
using System.Globalization;
using HiMtf.Engine.Platform;
using HiMtf.Journal.Storage;

namespace HiMtf.Gateway.History;

/// <summary>
/// A <see cref="HistoryFiller"/> in a <see cref="ChildProcess"/>. It is sent a position, takes one step towards it,
/// and answers with how far it has come. It ends at a fault, or when the venue does.
/// </summary>
internal sealed class FillerProcess(string dataPath) : IDisposable
{
    // So little takes a few milliseconds, and somebody may be waiting for it on a machine with no idle core.
    private const long SmallBacklogBytes = 1 << 20;

    private readonly Process _child = ChildProcess.Start("history", dataPath);

    /// <summary>The child's side.</summary>
    public static void Serve(DiskFolder folder, TextReader asks, TextWriter answers)
    {
        ChildProcess.VolunteerToBeKilled();
        using var filler = new HistoryFiller(folder);
        while (asks.ReadLine() is { } ask)
        {
            long end = long.Parse(ask, CultureInfo.InvariantCulture);
            bool isSmall = end - filler.ReadPosition <= SmallBacklogBytes;
            answers.WriteLine(isSmall ? filler.Step(end) : WhenIdle(() => filler.Step(end)));
        }
    }

    /// <inheritdoc cref="HistoryFiller.Step"/>
    /// <exception cref="IOException">The child has ended.</exception>
    public async Task<long> StepAsync(long end, CancellationToken stop)
    {
        await _child.StandardInput.WriteLineAsync(end.ToString(CultureInfo.InvariantCulture));
        if (await _child.StandardOutput.ReadLineAsync(stop) is { } answer)
            return long.Parse(answer, CultureInfo.InvariantCulture);
        string error = await _child.StandardError.ReadToEndAsync(stop);
        throw new IOException(error.Length > 0 ? error.Trim() : "Its process was ended.");
    }

    public void Dispose()
    {
        _child.Kill();
        _child.WaitForExit();
        _child.Dispose();
    }

    // A thread that has given way cannot take its priority back, so each step has its own.
    private static long WhenIdle(Func<long> step)
    {
        var task = new Task<long>(step);
        var thread = new Thread(() =>
        {
            IdleThread.GiveWay();
            task.RunSynchronously();
        });
        thread.Start();
        thread.Join();
        return task.GetAwaiter().GetResult();
    }
}
