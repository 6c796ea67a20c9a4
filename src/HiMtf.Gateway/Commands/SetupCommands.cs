using System.CommandLine;
using HiMtf.Engine.Authentication;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;
using Spectre.Console;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

/// <summary>The commands that help to write a configuration.</summary>
internal static class SetupCommands
{
    public static Command Init()
    {
        var folder = new Argument<string>("DIR") { Description = "A folder that has none of the files yet" };
        var command = new Command("init", "Writes the default configuration, to edit") { folder };
        command.SetAction(arguments =>
        {
            var files = ConfigFolder.Defaults.ToDictionary(
                file => Path.Combine(arguments.GetRequiredValue(folder), file.Key),
                file => file.Value
            );
            if (files.Keys.Order().FirstOrDefault(File.Exists) is { } existing)
                throw new InputException($"{existing} is there already, so nothing was written.");
            foreach (var (path, read) in files)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                File.WriteAllText(path, read());
            }

            arguments.InvocationConfiguration.Output.WriteLine(
                $"Wrote {files.Count} files. Edit them, and then: himtf run --config {arguments.GetValue(folder)}"
            );
        });
        return command;
    }

    public static Command Validate()
    {
        var command = new Command(
            "validate",
            "Checks the configuration and lists every fault with its file, line and column"
        );
        command.SetAction(arguments =>
        {
            var output = arguments.InvocationConfiguration.Output;
            try
            {
                var rulebook = Setup.Load(SettingOptions.In(arguments)).Venue.Rulebook;
                output.WriteLine(
                    $"valid: {rulebook.Listings.Length} instruments and {rulebook.Members.Length} sessions"
                );
                return ExitCode.Done;
            }
            catch (InputException e) when (e.IsAboutContent)
            {
                output.WriteLine(e.Message);
                return ExitCode.Negative;
            }
        });
        return command;
    }

    public static Command NewToken()
    {
        var (name, readOnly) = (
            new Argument<string>("NAME"),
            new Option<bool>("--read-only") { Description = "It may look, and change nothing" }
        );
        var command = new Command("new-token", "Makes a named token for the admin API, and the line for operators.csv")
        {
            name,
            readOnly,
        };
        command.SetAction(arguments =>
        {
            string token = Operator.NewToken(),
                access = Words.Of(arguments.GetValue(readOnly) ? Access.ReadOnly : Access.Full);
            arguments.InvocationConfiguration.Output.WriteLine($"The token, which is stored nowhere: {token}");
            arguments.InvocationConfiguration.Output.WriteLine(
                $"The line for operators.csv: {arguments.GetValue(name)},{Convert.ToHexStringLower(Operator.HashOf(token))},{access}"
            );
        });
        return command;
    }

    public static Command HashPassword()
    {
        var command = new Command(
            "hash-password",
            "Reads a password on standard input and prints the value for password_hash"
        );
        command.SetAction(arguments =>
        {
            var terminal = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
            string? password = Console.IsInputRedirected
                ? new StreamReader(Console.OpenStandardInput()).ReadLine()
                : terminal.Prompt(new TextPrompt<string>("Password:").Secret(null));
            if (string.IsNullOrEmpty(password) || password.Any(char.IsControl))
                throw new InputException("Give the password on standard input, as one line of printable characters.");
            arguments.InvocationConfiguration.Output.WriteLine(PasswordHash.Create(Secret.BytesOf(password)));
        });
        return command;
    }
}
