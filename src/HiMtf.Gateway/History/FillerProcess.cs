using System.Collections.Concurrent;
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
    // So little takes one step, and somebody may be waiting for it on a machine with no idle core.
    private const long SmallBacklogBytes = 4 << 20;

    // In place of a position: the venue is quiet, so the disk may be synced.
    private const string Settle = "settle";

    private readonly Process _child = ChildProcess.Start("history", dataPath);

    public bool HasEnded => _child.HasExited;

    /// <summary>The child's side.</summary>
    public static void Serve(DiskFolder folder, TextReader asks, TextWriter answers)
    {
        ChildProcess.VolunteerToBeKilled();
        using var asked = new BlockingCollection<string>(boundedCapacity: 1);
        new Thread(Listen) { IsBackground = true }.Start();

        using var filler = new HistoryFiller(folder);
        foreach (string ask in asked.GetConsumingEnumerable())
        {
            if (ask == Settle)
            {
                answers.WriteLine(filler.Settle());
                continue;
            }

            long end = long.Parse(ask, CultureInfo.InvariantCulture);
            bool isSmall = end - filler.ReadPosition <= SmallBacklogBytes;
            answers.WriteLine(isSmall ? filler.Step(end) : WhenIdle(() => filler.Step(end)));
        }

        // Once the venue has died, its folder must stand still: somebody may be copying it. A step can be cut anywhere.
        void Listen()
        {
            while (asks.ReadLine() is { } ask)
                asked.Add(ask);
            Environment.Exit(0);
        }
    }

    /// <inheritdoc cref="HistoryFiller.Step"/>
    /// <exception cref="IOException">The child has ended.</exception>
    public Task<long> StepAsync(long end, CancellationToken stop) =>
        AskAsync(end.ToString(CultureInfo.InvariantCulture), stop);

    /// <inheritdoc cref="HistoryFiller.Settle"/>
    public Task SettleAsync(CancellationToken stop) => AskAsync(Settle, stop);

    public void Dispose()
    {
        _child.Kill();
        _child.WaitForExit();
        _child.Dispose();
    }

    private async Task<long> AskAsync(string ask, CancellationToken stop)
    {
        await _child.StandardInput.WriteLineAsync(ask);
        if (await _child.StandardOutput.ReadLineAsync(stop) is { } answer)
            return long.Parse(answer, CultureInfo.InvariantCulture);
        string error = await _child.StandardError.ReadToEndAsync(stop);
        throw new IOException(error.Length > 0 ? error.Trim() : "Its process was ended.");
    }

    // A thread cannot take back the priority that it has given up, so the work gets one of its own.
    private static long WhenIdle(Func<long> work)
    {
        var task = new Task<long>(work);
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
