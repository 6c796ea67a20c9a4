using System.CommandLine;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

/// <summary>The settings that can be given as options, to any command.</summary>
internal static class SettingOptions
{
    public static IReadOnlyList<Option<string>> All { get; } =
    [
        Define("config", "DIR", "The configuration folder [default: the embedded sample venue]"),
        Define("data", "DIR", "The folder for the journal and snapshots [default: data]"),
        Define("listen", "ADDRESS", "The address for FIX connections [default: 127.0.0.1]"),
        Define("port", "N", "The FIX port [default: 9878]"),
        Define("admin-port", "N", "The port of the admin API [default: 9879]"),
        Define("comp-id", "ID", "The venue's CompID [default: HIMTF]"),
        Define("durability", "disk|os|cluster", "How safe an order is before it is acknowledged [default: disk]"),
        Define("nats", "URL,…", "The NATS servers, for --durability cluster"),
        Define("partition", "NAME", "This gateway's share of the instruments, if there are several"),
        Define("threads", "inline|pipelined", "The thread layout [default: pipelined from 8 cores]"),
        Define("idle", "spin|sleep|adaptive", "What idle threads do [default: spin from 4 cores, else adaptive]"),
        Define("first-core", "N", "Pins the layout's threads to cores, from this one on [default: not pinned]"),
        Define("market-time", "TIME", "Starts the market clock at a Rome time such as 2026-10-14T10:00:00"),
    ];

    public static Dictionary<string, string?> In(ParseResult arguments) =>
        All.Where(option => arguments.GetValue(option) is not null)
            .ToDictionary(option => option.Name[2..], arguments.GetValue);

    /// <summary>The settings alone, for a command that needs no instruments or sessions.</summary>
    public static Settings SettingsIn(ParseResult arguments)
    {
        var faults = new Faults();
        var settings = new SettingsReader(faults).Read(In(arguments));
        faults.ThrowIfAny();
        return settings;
    }

    public static IEnumerable<Option> UsedBy(Command command) =>
        command is RootCommand ? [] : All.Where(option => Uses(command.Name, option.Name[2..]));

    public static void WarnOfUnused(ParseResult arguments, TextWriter error)
    {
        var command = arguments.CommandResult.Command;
        foreach (var option in All.Except(UsedBy(command)).Where(option => arguments.GetResult(option) is not null))
            error.WriteLine($"{option.Name} has no effect on {command.Name}.");
    }

    private static bool Uses(string command, string setting) =>
        command switch
        {
            "demo" or "init" or "hash-password" or "new-token" => false,
            "check" => setting is "config" or "market-time",
            "send" => setting is "config" or "listen" or "port" or "comp-id",
            "bench" => setting is not ("listen" or "admin-port" or "nats" or "partition" or "market-time"),
            "export" or "history" or "verify" or "snapshot" or "archive" or "backup" => setting is "config" or "data",
            "repair" => setting is "config" or "data" or "durability",
            _ => true,
        };

    private static Option<string> Define(string name, string value, string description) =>
        new($"--{name}")
        {
            HelpName = value,
            Description = description,
            Recursive = true,
        };
}
