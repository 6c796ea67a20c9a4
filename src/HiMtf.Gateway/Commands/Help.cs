using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Commands;

/// <summary>The library's help, narrowed to one command's own options, and then an example.</summary>
internal sealed class Help(HelpAction standard) : SynchronousCommandLineAction
{
    private static readonly Dictionary<string, string[]> _examples = new()
    {
        ["demo"] = ["demo --serve"],
        ["run"] = ["run --config venue --data data", "run --market-time 2026-10-14T10:00:00"],
        ["check"] = ["check orders.xlsx --config venue", "check orders.csv --show > verdicts.csv"],
        ["send"] = ["send orders.xlsx --sender MEMBER1 --port 9878"],
        ["bench"] =
        [
            "bench --data /mnt/fast --chart latency.svg",
            "bench --port 9878 --isin XS0000000017 --price 100 --rate 500",
        ],
        ["init"] = ["init venue"],
        ["validate"] = ["validate venue"],
        ["hash-password"] = ["hash-password < password.txt"],
        ["new-token"] = ["new-token risk-desk --firm BANK1"],
        ["export"] = ["export trades --data data --date 2026-10-14 > trades.csv"],
        ["history"] = ["history --data data", "history --data data --archive /mnt/archive"],
        ["verify"] = ["verify --data data"],
        ["snapshot"] = ["snapshot --data data"],
        ["archive"] = ["archive /mnt/archive --data data"],
        ["backup"] = ["backup /mnt/backup/today --data data"],
        ["repair"] = ["repair --data data", "repair --data data --apply"],
    };

    // The options are shared, and the library takes from them which to leave out.
    private static readonly Lock _writing = new();

    public override bool ClearsParseErrors => true;

    /// <summary>What the library found wrong with a command line, and the name that was probably meant.</summary>
    public static List<string> Explain(ParseResult arguments)
    {
        var command = arguments.CommandResult.Command;
        var unknown = arguments.UnmatchedTokens;
        if (command is RootCommand && unknown is [[not '-', ..] name, ..])
        {
            string hint = Suggest(name, command.Subcommands.Select(each => each.Name), quote: "'");
            return [$"There is no command '{name}'.{hint}", "See 'himtf --help'."];
        }

        List<string> lines = [.. arguments.Errors.Select(fault => fault.Message)];
        var options = command.Options.Concat(SettingOptions.UsedBy(command)).Where(option => !option.Hidden).ToList();
        var tokens = arguments.Tokens.Select(token => token.Value.Split('=')[0]);
        var known = options.Concat(SettingOptions.All).SelectMany(option => option.Aliases.Append(option.Name));
        if (options.Count > 0 && tokens.Except(known).FirstOrDefault(IsOption) is { } misspelt)
        {
            string hint = Suggest(misspelt, options.Select(option => option.Name), quote: "");
            lines.Add($"There is no option {misspelt}.{hint}");
        }

        lines.Add(command is RootCommand ? "See 'himtf --help'." : $"See 'himtf {command.Name} --help'.");
        return lines;

        static bool IsOption(string token) => token.StartsWith("--", StringComparison.Ordinal);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var command = parseResult.CommandResult.Command;
        lock (_writing)
        {
            var unused = SettingOptions.All.Except(SettingOptions.UsedBy(command)).ToList();
            unused.ForEach(option => option.Hidden = true);
            standard.Invoke(parseResult);
            unused.ForEach(option => option.Hidden = false);
        }

        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        string[] examples = _examples.GetValueOrDefault(command.Name, ["demo", "check orders.xlsx", "run --help"]);
        foreach (string example in examples)
            output.WriteLine($"  himtf {example}");
        return ExitCode.Done;
    }

    private static string Suggest(string typed, IEnumerable<string> valid, string quote)
    {
        string nearest = Names.Nearest(typed, valid);
        return Names.IsNear(typed, nearest) ? $" Did you mean {quote}{nearest}{quote}?" : "";
    }
}
