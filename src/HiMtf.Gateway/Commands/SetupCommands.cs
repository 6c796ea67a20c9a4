using System.CommandLine;
using HiMtf.Engine.Sessions;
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
    private static readonly Argument<string?> _checkedFolder = new("DIR")
    {
        Description = "The configuration folder, as for --config",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Init()
    {
        var folder = new Argument<string>("DIR") { Description = "A folder that has none of the files yet" };
        var command = new Command("init", "Writes the default configuration, to edit") { folder };
        command.SetAction(arguments => WriteDefaults(arguments.GetRequiredValue(folder), OutputOf(arguments)));
        return command;
    }

    public static Command Validate()
    {
        var command = new Command(
            "validate",
            "Checks the configuration and lists every fault with its file, line and column"
        )
        {
            _checkedFolder,
        };
        command.SetAction(CheckConfiguration);
        return command;
    }

    public static Command NewToken()
    {
        var name = new Argument<string>("NAME") { Description = "Whose it is, as the audit trail is to show it" };
        var readOnly = new Option<bool>("--read-only") { Description = "It may look, and change nothing" };
        var firm = new Option<string>("--firm") { Description = "It is this firm's risk officer's, and sees no other" };
        var command = new Command("new-token", "Makes a named token for the admin API, and the line for operators.csv")
        {
            name,
            readOnly,
            firm,
        };
        command.SetAction(arguments =>
            PrintToken(
                arguments.GetRequiredValue(name),
                arguments.GetValue(readOnly),
                arguments.GetValue(firm),
                OutputOf(arguments)
            )
        );
        return command;
    }

    public static Command HashPassword()
    {
        var command = new Command(
            "hash-password",
            "Reads a password on standard input and prints the value for password_hash"
        );
        command.SetAction(PrintPasswordHash);
        return command;
    }

    private static TextWriter OutputOf(ParseResult arguments) => arguments.InvocationConfiguration.Output;

    private static void WriteDefaults(string folder, TextWriter output)
    {
        var files = ConfigFolder.Defaults.ToDictionary(file => Path.Combine(folder, file.Key), file => file.Value);
        files[Path.Combine(folder, ConfigFolder.RiskLimitsFile)] = SampleLimitsAsComments;
        if (files.Keys.Order().FirstOrDefault(File.Exists) is { } existing)
            throw new InputException($"{existing} is there already, so nothing was written.");
        foreach (var (path, read) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllText(path, read());
        }

        output.WriteLine($"Wrote {files.Count} files. Edit them, and then: himtf run --config {folder}");
    }

    // A limit for an unknown firm is a fault, and whoever runs init goes on to replace the sample firms.
    private static string SampleLimitsAsComments()
    {
        string[] lines = ConfigFolder
            .Defaults[ConfigFolder.RiskLimitsFile]()
            .ReplaceLineEndings("\n")
            .TrimEnd()
            .Split('\n');
        int header = Array.FindIndex(lines, line => !line.StartsWith('#'));
        string[] written =
        [
            .. lines[..header],
            "# The rows are comments, so no limit is in force. To use a row, take away its # and name your own firm.",
            lines[header],
            .. lines[(header + 1)..].Select(row => $"#{row}"),
        ];
        return string.Join('\n', written) + '\n';
    }

    private static int CheckConfiguration(ParseResult arguments)
    {
        var options = SettingOptions.In(arguments);
        if (arguments.GetValue(_checkedFolder) is { } named && !options.TryAdd("config", named))
            throw new InputException("Name the folder once: as DIR, or with --config.");

        var output = OutputOf(arguments);
        var error = arguments.InvocationConfiguration.Error;
        var folder = new SettingsReader(new Faults()).Read(options).Folder();
        error.WriteLine($"Checking {folder.Description}.");
        if (folder.FindUnusedFolder() is { } hint)
            error.Warn(hint);

        try
        {
            var setup = Setup.Load(options);
            var rulebook = setup.Venue.Rulebook;
            error.Warn(setup.Warnings);
            output.WriteLine($"valid: {rulebook.Listings.Length} instruments and {rulebook.Members.Length} sessions");
            if (rulebook.RiskLimits is { } limits)
                output.WriteLine($"risk limits: {limits.Length}");
            return ExitCode.Done;
        }
        catch (InputException e) when (e.IsAboutContent)
        {
            error.Warn(e.Warnings);
            output.WriteLine(e.Message);
            return ExitCode.Negative;
        }
    }

    private static void PrintToken(string name, bool isReadOnly, string? firm, TextWriter output)
    {
        // With an empty cell for its firm, the token would be the venue's.
        if (firm is not null && (string.IsNullOrWhiteSpace(firm) || firm.AsSpan().ContainsAny(",\"\r\n")))
            throw new InputException("--firm must be a firm's name, as sessions.csv has it.");

        if (name.Length > SessionFile.MaxNameLength || name.Any(c => c is < ' ' or > '~' or ',' or '"'))
            throw new InputException(
                $"NAME must be at most {SessionFile.MaxNameLength} plain ASCII characters, with no comma or quote."
            );

        string firmCell = firm is null ? "" : $",{firm}";
        string token = Operator.NewToken();
        string hash = Convert.ToHexStringLower(Operator.HashOf(token));
        string access = Words.Of(isReadOnly ? Access.ReadOnly : Access.Full);
        output.WriteLine($"The token, which is stored nowhere: {token}");
        output.WriteLine($"The line for operators.csv: {name},{hash},{access}{firmCell}");
    }

    private static void PrintPasswordHash(ParseResult arguments)
    {
        var terminal = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        string? password = Console.IsInputRedirected
            ? new StreamReader(Console.OpenStandardInput()).ReadLine()
            : terminal.Prompt(new TextPrompt<string>("Password:").Secret(null));
        if (string.IsNullOrEmpty(password) || password.Any(char.IsControl))
            throw new InputException("Give the password on standard input, as one line of printable characters.");
        OutputOf(arguments).WriteLine(PasswordHash.Create(Secret.BytesOf(password)));
    }
}
