using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Globalization;
using HiMtf.Gateway.Commands;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway;

internal static class Program
{
    public static Task<int> Main(string[] args)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        return RunAsync(args, Console.Out, Console.Error);
    }

    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error)
    {
        var arguments = DefineCommands().Parse(args.Length == 0 ? ["--help"] : args);
        try
        {
            if (arguments.Errors.Count > 0)
                throw new InputException(Help.Explain(arguments));
            if (arguments.CommandResult.Children.OfType<ArgumentResult>().FirstOrDefault(IsBlank) is { } blank)
                throw new InputException($"{blank.Argument.Name} is empty, so nothing was done.");
            SettingOptions.WarnOfUnused(arguments, error);
            if (NeedsRomeTime(arguments) && !RomeTime.HasZoneData)
                throw new InputException(RomeTime.NoZoneData);
            var invocation = new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await arguments.InvokeAsync(invocation);
        }
        catch (Exception e) when (e is InputException or JournalException or IOException or UnauthorizedAccessException)
        {
            error.Warn((e as InputException)?.Warnings ?? []);
            await error.WriteLineAsync(NextStep.After(e.Message, e));
            return ExitCode.BadInput;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            await error.WriteLineAsync($"himtf has met a fault of its own. Please report it, with this text: {e}");
            return ExitCode.Negative;
        }
    }

    private static RootCommand DefineCommands()
    {
        var root = new RootCommand(
            "A FIX 4.4 order gateway and matching core for the rules of Hi-MTF. Not affiliated with the venue."
        )
        {
            DemoCommand.Define(),
            RunCommand.Define(),
            CheckCommand.Define(),
            SendCommand.Define(),
            BenchCommand.Define(),
            SetupCommands.Init(),
            SetupCommands.Validate(),
            SetupCommands.HashPassword(),
            SetupCommands.NewToken(),
            ExportCommand.Define(),
            HistoryCommand.Define(),
            DataCommands.Verify(),
            DataCommands.Snapshot(),
            DataCommands.Archive(),
            DataCommands.Backup(),
            RepairCommand.Define(),
        };
        foreach (var option in SettingOptions.All)
            root.Add(option);

        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new Help((HelpAction)help.Action!);
        return root;
    }

    // As from a shell variable that is not set.
    private static bool IsBlank(ArgumentResult argument) =>
        argument.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value));

    // It is asked first, since deep in a recovery the fault would pass for damage.
    private static bool NeedsRomeTime(ParseResult arguments)
    {
        var command = arguments.CommandResult.Command;
        bool isHelp = arguments.Action != command.Action;
        return !isHelp && command.Name is not ("init" or "hash-password" or "new-token" or "backup");
    }
}
