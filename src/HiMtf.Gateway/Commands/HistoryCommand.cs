using System.CommandLine;
using HiMtf.Gateway.History;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;
using Microsoft.Data.Sqlite;

namespace HiMtf.Gateway.Commands;

internal static class HistoryCommand
{
    private static readonly Option<bool> _forVenue = new(ChildProcess.Flag) { Hidden = true };
    private static readonly Option<bool> _rebuild = new("--rebuild") { Description = "Starts afresh" };
    private static readonly Option<string> _archive = new("--archive")
    {
        HelpName = "DIR",
        Description = "A folder of archived segments that has moved, or that an earlier release filled",
    };

    public static Command Define()
    {
        var command = new Command("history", "Brings the database of past days up to date, as the venue does by itself")
        {
            _archive,
            _rebuild,
            _forVenue,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult arguments)
    {
        var folder = DataCommands.FindFolder(arguments);
        var console = arguments.InvocationConfiguration;
        try
        {
            if (arguments.GetValue(_forVenue))
            {
                FillerProcess.Serve(folder, Console.In, console.Output);
                return ExitCode.Done;
            }

            if (arguments.GetValue(_archive) is { } path)
                NoteArchive(folder, path);
            if (arguments.GetValue(_rebuild))
                HistoryStore.MarkDamaged(folder);
            Terminal.WithProgress(console.Error, "Reading the journal", show => HistoryFiller.CatchUp(folder, show));
            return Describe(folder, console);
        }
        catch (SqliteException e)
        {
            throw new IOException($"{folder.PathOf(HistoryStore.FileName)}: {e.Message}", e);
        }
    }

    private static void NoteArchive(DiskFolder folder, string path)
    {
        var archive = new DiskFolder(path);
        List<string> names = Directory.Exists(path) ? NumberedFiles.Segments.NamesIn(archive) : [];
        if (names.Count == 0)
            throw new InputException($"--archive: {path} holds no segment of a journal, so nothing was done.");
        WholeJournal.NoteArchived(folder, archive, names);
    }

    private static int Describe(DiskFolder folder, InvocationConfiguration console)
    {
        using var store = HistoryStore.TryOpen(folder);
        if (store is not { Progress.Position: > 0 })
        {
            console.Output.WriteLine(
                "The history is empty, as the journal has no batch that is known to be committed."
            );
            return ExitCode.Done;
        }

        long megabytes = (new FileInfo(folder.PathOf(HistoryStore.FileName)).Length >> 20) + 1;
        console.Output.WriteLine(
            $"The history reaches {RomeTime.ToLocal(store.Progress.MarketUs):s}, and takes {megabytes} MB."
        );
        var omissions = store.ReadOmissions();
        omissions.ForEach(omission => console.Error.WriteLine(omission.Text));
        return omissions.Count == 0 ? ExitCode.Done : ExitCode.Negative;
    }
}
