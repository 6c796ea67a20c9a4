using System.CommandLine;
using HiMtf.Engine.Recovery;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Storage;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

internal static class RepairCommand
{
    private static readonly Option<bool> _apply = new("--apply")
    {
        Description = "Does it, and keeps every damaged file beside the journal",
    };

    public static Command Define()
    {
        var command = new Command("repair", "Says what a damaged data folder would lose by being cut back") { _apply };
        command.SetAction(arguments => Run(arguments, arguments.InvocationConfiguration.Output));
        return command;
    }

    private static int Run(ParseResult arguments, TextWriter output)
    {
        var folder = DataCommands.FindFolder(arguments);
        bool applies = arguments.GetValue(_apply);
        using var locked = applies ? folder.Lock() : null;
        using var plan = new RepairPlan(folder);
        if (plan.IsSound)
        {
            output.WriteLine("The data folder is sound, and needs no repair.");
            return ExitCode.Done;
        }

        if (applies && plan.CutsJournal && SettingOptions.SettingsIn(arguments).Durability == Durability.Cluster)
        {
            throw new InputException(
                "A cut would make this journal differ from the cluster's. Move the folder away, and the gateway "
                    + "will catch up. If the cluster's stream is lost too, repair with --durability disk."
            );
        }

        long lastId = RepairReport.Write(folder, plan, output.WriteLine);
        if (!applies)
        {
            output.WriteLine("Nothing has been changed. If no copy can be put back, run this again with --apply.");
            return ExitCode.Negative;
        }

        Repair.Apply(folder, plan, lastId, () => Setup.Load(SettingOptions.In(arguments)).Venue.Rulebook);
        output.WriteLine($"Repaired. Every file that was changed or taken out is kept, named *{Repair.KeptSuffix}.");
        if (plan.CutsJournal)
            output.WriteLine($"This list is in {folder.PathOf(RepairReport.FileNameOf(lastId))}.");
        return ExitCode.Done;
    }
}
