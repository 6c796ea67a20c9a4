using System.CommandLine;
using HiMtf.Engine.Recovery;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.History;
using HiMtf.Gateway.Hosting;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using Microsoft.Data.Sqlite;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway.Commands;

/// <summary>The commands that look after a data folder. Each works while the venue runs.</summary>
internal static class DataCommands
{
    private static readonly Option<bool> _forVenue = new(ChildProcess.Flag) { Hidden = true };

    private static readonly Argument<string> _archive = new("DIR") { Description = "Where to move them" };

    private static readonly Argument<string> _backup = new("DIR")
    {
        Description = "A folder that holds no journal yet",
    };

    public static Command Verify() =>
        WithAction(
            new("verify", "Checks the journal, decides everything in it again and compares the outcomes"),
            Verify
        );

    public static Command Snapshot() =>
        WithAction(
            new("snapshot", "Makes a snapshot of the journal's sealed segments, as the venue does by itself")
            {
                _forVenue,
            },
            Snapshot
        );

    public static Command Archive() =>
        WithAction(
            new("archive", "Moves away the journal's segments that a restart no longer needs") { _archive },
            Archive
        );

    public static Command Backup() =>
        WithAction(new("backup", "Copies the journal and snapshots, as far as they are committed") { _backup }, Backup);

    /// <summary>The data folder that the options name, if its files are such as a start would accept.</summary>
    public static DiskFolder OpenFolder(ParseResult arguments)
    {
        var folder = FindFolder(arguments);
        Restart.CheckFiles(folder);
        return folder;
    }

    /// <summary>The data folder, in any state. It needs no valid instruments or sessions, as it has its own.</summary>
    public static DiskFolder FindFolder(ParseResult arguments)
    {
        string path = SettingOptions.SettingsIn(arguments).Data;
        var folder = new DiskFolder(path);
        if (Directory.Exists(path) && (HasJournalFiles(folder) || NewestMarker.Read(folder) is not null))
            return folder;
        throw new InputException($"{path}: there is no journal here; name the data folder with --data");
    }

    private static bool HasJournalFiles(DiskFolder folder) =>
        NumberedFiles.Segments.PositionsIn(folder).Count + NumberedFiles.Snapshots.PositionsIn(folder).Count > 0;

    private static Command WithAction(Command command, Func<DiskFolder, ParseResult, TextWriter, int> run)
    {
        command.SetAction(arguments => run(FindFolder(arguments), arguments, arguments.InvocationConfiguration.Output));
        return command;
    }

    private static int Verify(DiskFolder folder, ParseResult arguments, TextWriter output)
    {
        try
        {
            var error = arguments.InvocationConfiguration.Error;
            Describe(Terminal.WithProgress(error, "Verifying", Run), output);

            return ExitCode.Done;
        }
        catch (JournalException e)
        {
            arguments.InvocationConfiguration.Error.WriteLine(e.Message);
            return ExitCode.Negative;
        }

        Verification Run(Action<long, long> showProgress)
        {
            // Whatever a start would refuse fails here too.
            Restart.Recover(folder, out _).Dispose();
            return Verifier.Run(folder, showProgress);
        }
    }

    private static void Describe(Verification result, TextWriter output)
    {
        output.WriteLine(
            $"verified: {result.Requests} requests decided again, and all {result.Outcomes} outcomes match"
        );
        if (result.From > 0)
        {
            string snapshot = NumberedFiles.Snapshots.NameOf(result.From);
            output.WriteLine($"The start of the journal has been archived, so this began at {snapshot}.");
        }

        if (result.OlderBytes > 0)
            output.WriteLine($"An earlier release wrote {result.OlderBytes} bytes, which were not decided again.");

        long tornBytes = result.End.TornBytes;
        if (tornBytes > 0)
            output.WriteLine($"The last {tornBytes} bytes are an unfinished write, which was never acknowledged.");
    }

    private static int Snapshot(DiskFolder folder, ParseResult arguments, TextWriter output)
    {
        if (arguments.GetValue(_forVenue))
        {
            ChildProcess.VolunteerToBeKilled();
            new Thread(SnapshotProcess.ExitWithParent) { IsBackground = true }.Start();
        }

        // The venue has closed these, so this process may be the only one to hear that a write failed.
        long newest = NumberedFiles.Segments.PositionsIn(folder).LastOrDefault();
        SegmentSync.SyncSealed(folder, Snapshots.Latest(folder), newest);
        long position = Snapshots.TakeNext(folder);
        string path = folder.PathOf(NumberedFiles.Snapshots.NameOf(position));
        output.WriteLine(position == 0 ? "The journal has no sealed segment yet." : path);
        return ExitCode.Done;
    }

    private static int Archive(DiskFolder folder, ParseResult arguments, TextWriter output)
    {
        try
        {
            MoveAndDescribe(folder, arguments, output);
            ArchiveFailure.Clear(folder);
            return ExitCode.Done;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or JournalException or InputException)
        {
            ArchiveFailure.Note(folder, e.Message);
            throw;
        }
    }

    private static void MoveAndDescribe(DiskFolder folder, ParseResult arguments, TextWriter output)
    {
        var error = arguments.InvocationConfiguration.Error;
        string path = arguments.GetRequiredValue(_archive);
        var (moved, heldBy) = Terminal.WithProgress(error, "Archiving", show => MoveSpare(folder, path, error, show));
        output.WriteLine($"Moved {moved} segments.");
        if (moved == 0 && heldBy is null)
            error.WriteLine(Engine.Recovery.Archive.WhyNoneIsSpare(folder));

        if (heldBy is not null)
        {
            output.WriteLine(
                $"The rest are kept for reports that {heldBy} is not known to have read. Have it log on with a reset, "
                    + $"or ask for them again. If it has them, POST /api/sessions/{heldBy}/confirm-reports. "
                    + "If nobody uses that session, remove it from sessions.csv and reload."
            );
        }
    }

    private static (int Moved, string? HeldBy) MoveSpare(
        DiskFolder folder,
        string path,
        TextWriter error,
        Action<long, long> showProgress
    )
    {
        var spare = Engine.Recovery.Archive.FindSpare(folder, out string? heldBy);
        if (spare.Count == 0)
            return (0, heldBy);

        var archive = folder.ForCopiesAt(path);
        archive.Create();
        if (FileCopy.AreSameFolder(folder, archive))
            throw new InputException($"{path} is the data folder itself, so nothing was moved. Name another folder.");

        bool isNoted = TryPrepareHistory(folder, archive, spare, error, showProgress);
        try
        {
            Engine.Recovery.Archive.Move(spare, folder, archive, showProgress);
            if (!isNoted)
                WholeJournal.NoteArchived(folder, archive, spare);
            return (spare.Count, heldBy);
        }
        catch (IOException e)
        {
            int moved = spare.Except(folder.List()).Count();
            string cause = $"Moved {moved} of {spare.Count} segments, and the rest are as they were: {e.Message}";
            throw new InputException(NextStep.After(cause, e));
        }
    }

    // The archive may be taken away. But making room matters more, and the disk may be too full for even a note.
    private static bool TryPrepareHistory(
        DiskFolder folder,
        DiskFolder archive,
        List<string> spare,
        TextWriter error,
        Action<long, long> showProgress
    )
    {
        try
        {
            WholeJournal.NoteArchived(folder, archive, spare);
            HistoryFiller.CatchUp(folder, showProgress);
            return true;
        }
        catch (Exception e) when (e is IOException or SqliteException or JournalException)
        {
            error.WriteLine($"The history is behind, so keep the archive in reach until it has caught up: {e.Message}");
            return false;
        }
    }

    private static int Backup(DiskFolder folder, ParseResult arguments, TextWriter output)
    {
        string path = arguments.GetRequiredValue(_backup);
        var copy = folder.ForCopiesAt(path);
        using var locked = copy.Lock();
        if (HasJournalFiles(copy))
            throw new InputException(
                $"{path} holds a journal or snapshot already, so nothing was copied. Name a new folder."
            );
        var error = arguments.InvocationConfiguration.Error;
        long end = Terminal.WithProgress(error, "Copying", show => Journal.Segments.Backup.Copy(folder, copy, show));
        output.WriteLine($"Copied the journal up to position {end}. Check it with: himtf verify --data {path}");
        return ExitCode.Done;
    }
}
