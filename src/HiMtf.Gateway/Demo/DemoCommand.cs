using Spectre.Console;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway;

internal static class DemoCommand
{
    public static Command Define()
    {
        var command = new Command("demo", "Starts a sample venue, trades on it with QuickFIX/n initiators and shows what happened");
        command.SetAction((arguments, _) => RunAsync(arguments.InvocationConfiguration.Output));
        return command;
    }

    private static async Task<int> RunAsync(TextWriter output)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output) });
        if (!console.Profile.Out.IsTerminal)
            console.Profile.Width = 150;

        await using var stage = await DemoStage.StartAsync(console);
        console.MarkupLine($"[bold]Hi-MTF Gateway[/]: a venue on {stage.Gateway.FixEndPoint}, with QuickFIX/n initiators as its members. Members, prices and XS instruments are samples.");
        await DemoScenes.PlayAsync(stage);
        console.MarkupLine($"\n{stage.MessageCount} messages passed QuickFIX/n's validation with the stock FIX 4.4 dictionary, and {stage.Rejects.Count} did not.");
        return stage.Rejects.Count == 0 ? ExitCode.Done : ExitCode.Negative;
    }
}
