using System.Net;
using System.Net.Sockets;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Platform;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;
using Microsoft.Extensions.Logging.Abstractions;

namespace HiMtf.Gateway.Bench;

/// <summary>
/// Takes acceptors up the ladder, one after another: a user's, the two floors, and gateways of its own.
/// </summary>
/// <param name="notes">For what is going on, and what went wrong.</param>
/// <param name="stop">Completes when the user has had enough.</param>
internal sealed class BenchRun(Ladder ladder, TextWriter notes, Task stop)
{
    private bool _isGatewayWarm;

    public List<Rung> Rungs { get; } = [];

    /// <summary>Whether every order so far was sent, answered and accepted.</summary>
    public bool IsClean { get; private set; } = true;

    /// <summary>The client's own code is compiled as it runs, which must not be charged to an acceptor.</summary>
    public static async Task WarmUpClientAsync()
    {
        var rehearsal = new BenchRun(new Ladder(Seconds: 0.03), TextWriter.Null, new TaskCompletionSource().Task);
        await rehearsal.MeasureFloorAsync("rehearsal", disk: null);
    }

    public async Task MeasureAsync(Acceptor acceptor)
    {
        if (stop.IsCompleted)
            return;
        await notes.WriteLineAsync($"Measuring {acceptor.Name}.");
        using var session = await acceptor.LogOnAsync();
        var flow = acceptor.Crossing();
        foreach (var rung in ladder.Climb(acceptor.Name, Measure).TakeWhile(rung => !IsAfterStop(rung)))
        {
            Rungs.Add(rung);
            if (rung.Figures is { Fault: { } fault } figures)
                Complain(
                    $"{rung.Name}, {rung.Pace}: {fault}. Of {figures.Sent} orders, {figures.Answered} were answered."
                );
        }

        session.LogOut();
        if (session.FirstRefusal is { } reason)
            Complain($"{acceptor.Name} refused orders, and the figures include them. The first refusal says: {reason}");

        Figures Measure(Pace pace) => new LoadRun(pace, flow, session) { IsOver = () => stop.IsCompleted }.Measure();

        bool IsAfterStop(Rung rung) => stop.IsCompleted && rung.Figures.Sent <= LoadRun.MaxBurst;
    }

    public async Task MeasureFloorAsync(string name, IFolder? disk)
    {
        if (stop.IsCompleted)
            return;
        using var bareDisk = disk is null ? null : new BareDisk(disk);
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var server = new FloorServer(bareDisk);
        var serving = Task.Factory.StartNew(
            () => server.Serve(listener),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        await MeasureAsync(new Acceptor(name, listener.LocalEndpoint));
        await serving;
    }

    /// <param name="user">Its threads are laid out as these settings say.</param>
    /// <param name="folder">For its configuration and its data.</param>
    public async Task MeasureGatewayAsync(Durability durability, Settings user, DirectoryInfo folder)
    {
        if (stop.IsCompleted)
            return;
        var own = folder.CreateSubdirectory(Words.Of(durability));
        var setup = SetUp(durability, user, own.FullName);
        if (user.WarmUp && !_isGatewayWarm)
        {
            await notes.WriteLineAsync("Warming up, as every start does.");
            await WarmUp.RunAsync(setup.Venue.Rulebook);
            MemoryReserve.Keep(user.ReserveMb);
            _isGatewayWarm = true;
        }

        await using (var gateway = await RunningGateway.StartAsync(setup, NullLogger.Instance))
        {
            WarmUp.AgeTheHeap();
            await MeasureAsync(new Acceptor($"himtf {Words.Of(durability)}", gateway.FixEndPoint));
            if (gateway.Failure.IsCompleted)
                Complain($"The gateway stopped: {(await gateway.Failure).Message}");
        }

        own.Delete(recursive: true);
    }

    // One instrument and one session, with no rate limit. Its segment is so large that no snapshot falls due.
    private static Setup SetUp(Durability durability, Settings user, string path)
    {
        string instrument = $"{Acceptor.SampleIsin},SAMPLE,hi-cert,100,INV CP,SPEC";
        string instruments = $"isin,name,segment,reference_price,type,specialist\n{instrument}";
        File.WriteAllText(Path.Combine(path, ConfigFolder.InstrumentsFile), instruments);
        File.WriteAllText(
            Path.Combine(path, ConfigFolder.SessionsFile),
            "comp_id,firm,role,tps\nMEMBER1,BANK1,member,0"
        );
        var options = ScratchVenue.OptionsFor(path, "2026-10-14T10:00:00");
        options["durability"] = Words.Of(durability);
        options["threads"] = Words.Of(user.Threads);
        options["idle"] = Words.Of(user.Idle);
        options["first-core"] = $"{user.FirstCore}";
        options["segment-mb"] = "4096";
        return Setup.Load(options);
    }

    private void Complain(string text)
    {
        notes.WriteLine(text);
        IsClean = false;
    }
}
