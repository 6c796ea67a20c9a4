using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using HiMtf.Engine.Control;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Platform;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using HiMtf.Journal.Storage;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

internal static class RunCommand
{
    public static Command Define()
    {
        var hold = new Option<bool>("--hold")
        {
            Description = "Refuses logons, and does nothing that falls due, until POST /api/open",
        };
        var command = new Command("run", "Runs the venue until it is told to stop") { hold };
        command.SetAction(
            (arguments, _) =>
                RunAsync(
                    Comeback.Load(SettingOptions.In(arguments)),
                    arguments.GetValue(hold),
                    arguments.InvocationConfiguration
                )
        );
        return command;
    }

    private static async Task<int> RunAsync(Setup setup, bool holds, InvocationConfiguration console)
    {
        using var stop = new StopSignal();
        using var logs = Logs.Open(setup.Settings.LogFormat);
        var log = logs.CreateLogger("venue");
        log.Read(setup);
        if (setup.Settings.Folder().FindUnusedFolder() is { } hint)
            log.ConfigWarning(hint);
        await PrepareAsync(setup, log);
        if (holds)
            log.OnHold();
        Exception? failure;
        try
        {
            if (setup.Settings.Durability == Durability.Cluster)
                failure = await ClusterHost.RunAsync(setup, holds, log, stop.Received, Announce);
            else
                failure = await RunAloneAsync(setup, holds, log, stop.Received, Announce);
        }
        catch (Exception e) when (e is IOException or SocketException)
        {
            // The admin server passes on a bare socket error, which names no address.
            var admin = new IPEndPoint(setup.Settings.AdminListen, setup.Settings.AdminPort);
            string cause = e is SocketException ? $"Cannot listen on {admin}: {e.Message}." : e.Message;
            await console.Error.WriteLineAsync(NextStep.After(cause, e));
            return NeedsOperator(e) ? ExitCode.BadInput : ExitCode.Negative;
        }

        if (failure is null)
            return ExitCode.Done;
        await console.Error.WriteLineAsync(
            "The venue has stopped, and has acknowledged nothing that is not in its journal: "
                + (failure is IOException ? NextStep.After(failure.Message, failure) : failure)
        );
        return ExitCode.Negative;

        void Announce(IPEndPoint? fix, Uri admin) =>
            console.Output.WriteLine(
                fix is null
                    ? $"standby: admin on {admin}"
                    : $"ready: FIX 4.4 on {fix} as {setup.Settings.CompId}, admin on {admin}"
            );
    }

    // A service manager restarts after any other fault. A port may come free, an address come up, a disk get room.
    private static bool NeedsOperator(Exception fault) =>
        FileFault.IsLasting(fault)
        || fault is PinningException
        || fault.GetBaseException() is SocketException { SocketErrorCode: SocketError.AccessDenied };

    /// <returns>The fault that stopped the venue, or null.</returns>
    private static async Task<Exception?> RunAloneAsync(
        Setup setup,
        bool holds,
        ILogger log,
        Task stop,
        Action<IPEndPoint, Uri> announce
    )
    {
        await using var gateway = await RunningGateway.StartAsync(setup, log, holds: holds);
        if (setup.Settings.WarmUp)
            WarmUp.AgeTheHeap();
        announce(gateway.FixEndPoint, gateway.AdminAddress);
        var first = await Task.WhenAny(stop, gateway.Failure);
        return first == stop ? null : await gateway.Failure;
    }

    private static async Task PrepareAsync(Setup setup, ILogger log)
    {
        if (!setup.Settings.WarmUp)
            return;
        try
        {
            await WarmUp.RunAsync(setup.Venue.Rulebook);
        }
        catch (Exception e)
            when (e is IOException or UnauthorizedAccessException or SocketException or VenueStoppedException)
        {
            log.WarmUpFailed(e.Message);
        }

        MemoryReserve.Keep(setup.Settings.ReserveMb);
    }
}
