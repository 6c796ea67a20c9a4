using System.CommandLine;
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
        await using var gateway = await RunningGateway.StartAsync(setup, logs);
        await console.Output.WriteLineAsync($"ready: FIX 4.4 on {gateway.FixEndPoint} as {setup.Settings.CompId}, admin on {gateway.AdminAddress}");

        if (await Task.WhenAny(stop.Received, gateway.Failure) == stop.Received)
            return ExitCode.Done;
        var failure = await gateway.Failure;
        await console.Error.WriteLineAsync($"The venue has stopped, and has acknowledged nothing that is not in its journal: {(failure is IOException ? failure.Message : failure)}");
        return ExitCode.Negative;
    }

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
