using Spectre.Console;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway;

/// <summary>The commands that help to write a configuration.</summary>
internal static class SetupCommands
{
    public static Command HashPassword()
    {
        var command = new Command("hash-password", "Reads a password on standard input and prints the value for password_hash");
        command.SetAction(arguments =>
        {
            var terminal = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
            string? password = Console.IsInputRedirected ? new StreamReader(Console.OpenStandardInput()).ReadLine() : terminal.Prompt(new TextPrompt<string>("Password:").Secret(null));
            if (string.IsNullOrEmpty(password) || password.Any(char.IsControl))
                throw new InputException("Give the password on standard input, as one line of printable characters.");
            arguments.InvocationConfiguration.Output.WriteLine(PasswordHash.Create(Secret.BytesOf(password)));
        });
        return command;
    }
}
