using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging.Console;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway;

internal static class RunCommand
{
    public static Command Define()
    {
        var command = new Command("run", "Runs the venue until it is told to stop");
        command.SetAction((arguments, _) => RunAsync(Setup.Load(SettingOptions.In(arguments)), arguments.InvocationConfiguration));
        return command;
    }

    private static async Task<int> RunAsync(Setup setup, InvocationConfiguration console)
    {
        using var stop = new StopSignal();
        using var logs = LoggerFactory.Create(logging => AddLog(logging, setup.Settings.LogFormat));
        await PrepareAsync(setup, logs.CreateLogger("venue"));
        if (await (setup.Settings.Durability == Durability.Cluster ? RunInClusterAsync(setup, logs, stop, console.Output) : RunAloneAsync(setup, logs, stop, console.Output)) is not { } failure)
            return ExitCode.Done;
        await console.Error.WriteLineAsync($"The venue has stopped, and has acknowledged nothing that is not in its journal: {(failure is IOException ? failure.Message : failure)}");
        return ExitCode.Negative;
    }

    // Like the next, it returns the fault that stopped the venue, or null if the signal did.
    private static async Task<Exception?> RunAloneAsync(Setup setup, ILoggerFactory logs, StopSignal stop, TextWriter output)
    {
        await using var gateway = await RunningGateway.StartAsync(setup, logs);
        await output.WriteLineAsync(ReadyLine(setup, gateway.FixEndPoint, gateway.AdminAddress));
        return await Task.WhenAny(stop.Received, gateway.Failure) == stop.Received ? null : await gateway.Failure;
    }

    private static async Task<Exception?> RunInClusterAsync(Setup setup, ILoggerFactory logs, StopSignal stop, TextWriter output)
    {
        // The folder is made, and found to be free, before the token is put in it.
        var settings = setup.Settings;
        new DiskFolder(settings.Data).Lock().Dispose();
        var context = new AdminContext(setup, Operator.BuiltInToken(settings.Data));
        await using var admin = await AdminServer.StartAsync(context);
        var address = new Uri(admin.Urls.Single());
        var options = RunningGateway.VenueOptionsOf(settings) with { Log = logs.CreateLogger("venue") };
        var node = new ClusterNode(context, RunningGateway.LocalOptionsOf(settings), options, venue => output.WriteLine(ReadyLine(setup, venue.EndPoint, address)));
        (context.Cluster, context.Trouble) = (node, () => node.Trouble);
        await output.WriteLineAsync($"standby: admin on {address}");

        using var stopping = new CancellationTokenSource();
        var running = node.RunAsync(stopping.Token);
        await Task.WhenAny(stop.Received, running);
        await stopping.CancelAsync();

        // With the NATS servers gone, an orderly stop may never finish. All that was acknowledged is safe without it.
        await Task.WhenAny(running, Task.Delay(TimeSpan.FromSeconds(15), CancellationToken.None));
        return running.Exception?.InnerException switch
        {
            { } e when e is InputException or JournalException => throw e,
            { } e when !JetStream.IsOutage(e) => e,
            _ => null,
        };
    }

    private static string ReadyLine(Setup setup, IPEndPoint fix, Uri admin) => $"ready: FIX 4.4 on {fix} as {setup.Settings.CompId}, admin on {admin}";

    // Lines go to standard error from a queue, and are dropped if nobody reads them: a log must never stall the venue.
    private static void AddLog(ILoggingBuilder logging, LogFormat format)
    {
        const string Time = "yyyy-MM-ddTHH:mm:ss.fffZ";
        _ = format == LogFormat.Json
            ? logging.AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, Time))
            : logging.AddSimpleConsole(text => (text.SingleLine, text.UseUtcTimestamp, text.TimestampFormat) = (true, true, $"{Time} "));
        logging.AddConsole(output => (output.LogToStandardErrorThreshold, output.QueueFullMode) = (LogLevel.Trace, ConsoleLoggerQueueFullMode.DropWrite));
    }

    private static async Task PrepareAsync(Setup setup, ILogger log)
    {
        if (!setup.Settings.WarmUp)
            return;
        try
        {
            await WarmUp.RunAsync(setup.Venue.Rulebook.Tables);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or SocketException or VenueStoppedException)
        {
            log.WarmUpFailed(e.Message);
        }

        Background.KeepMemoryReserve(setup.Settings.ReserveMb);
    }
}
