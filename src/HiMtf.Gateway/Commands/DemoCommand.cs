using System.CommandLine;
using HiMtf.Gateway.Demo;
using HiMtf.Gateway.Hosting;
using Spectre.Console;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

internal static class DemoCommand
{
    public static Command Define()
    {
        var serve = new Option<bool>("--serve")
        {
            Description = "Then keeps a simulated market running behind the web console, until Ctrl-C",
        };
        var command = new Command(
            "demo",
            "Starts a sample venue, trades on it with QuickFIX/n initiators and shows what happened"
        )
        {
            serve,
        };
        command.SetAction(
            (arguments, _) => RunAsync(arguments.InvocationConfiguration.Output, arguments.GetValue(serve))
        );
        return command;
    }

    private static async Task<int> RunAsync(TextWriter output, bool serves)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output) });
        if (!console.Profile.Out.IsTerminal)
            console.Profile.Width = 150;

        await using var demo = await DemoVenue.StartAsync(console);
        console.MarkupLine(
            $"[bold]Hi-MTF Gateway[/]: a venue on {demo.Gateway.FixEndPoint}, "
                + "with QuickFIX/n initiators as its members. Members, prices and XS instruments are samples."
        );
        await DemoScenes.PlayAsync(demo);
        console.MarkupLine(
            $"\n{demo.MessageCount} messages passed QuickFIX/n's validation "
                + $"with the stock FIX 4.4 dictionary, and {demo.Rejects.Count} did not."
        );
        if (serves)
        {
            using var stop = new StopSignal();
            await output.WriteLineAsync($"The console is at {demo.Gateway.AdminAddress}#token={demo.Gateway.Token}");
            await new DemoTraffic(demo).RunAsync(stop.Received);
        }

        return demo.Rejects.Count == 0 ? ExitCode.Done : ExitCode.Negative;
    }
}
