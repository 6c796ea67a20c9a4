using System.CommandLine;
using Command = System.CommandLine.Command;

namespace HiMtf.Gateway;

/// <summary>The commands that look after a data folder. Each works while the venue runs.</summary>
internal static class DataCommands
{
    private static readonly Option<bool> _forVenue = new(SnapshotProcess.Flag) { Hidden = true };

    public static Command Verify() => Define("verify", "Checks the journal, decides everything in it again and compares the outcomes", (folder, arguments, output) =>
    {
        try
        {
            var (from, end, requests, outcomes) = Verifier.Run(folder);
            output.WriteLine($"verified: {requests} requests decided again, and all {outcomes} outcomes match");
            if (from > 0)
                output.WriteLine($"The start of the journal has been archived, so this began at {NumberedFiles.Snapshots.NameOf(from)}.");
            if (end.TornBytes > 0)
                output.WriteLine($"The last {end.TornBytes} bytes are an unfinished write, which was never acknowledged.");
            return ExitCode.Done;
        }
        catch (JournalException e)
        {
            arguments.InvocationConfiguration.Error.WriteLine(e.Message);
            return ExitCode.Negative;
        }
    });

    public static Command Snapshot() => Define("snapshot", "Makes a snapshot of the journal's sealed segments, as the venue does by itself", (folder, arguments, output) =>
    {
        if (arguments.GetValue(_forVenue))
            new Thread(SnapshotProcess.ExitWithParent) { IsBackground = true }.Start();
        long position = Snapshots.TakeNext(folder);
        output.WriteLine(position == 0 ? "The journal has no sealed segment yet." : folder.PathOf(NumberedFiles.Snapshots.NameOf(position)));
        return ExitCode.Done;
    }, _forVenue);

    public static Command Archive()
    {
        var target = new Argument<string>("DIR") { Description = "Where to move them" };
        var command = Define("archive", "Moves away the journal's segments that a restart no longer needs", (folder, arguments, output) =>
        {
            var spare = Engine.Archive.FindSpare(folder, out string? heldBy);
            string path = arguments.GetRequiredValue(target);
            foreach (string name in spare)
            {
                // Moving a file onto itself succeeds, under whichever name or link.
                File.Move(folder.PathOf(name), Path.Combine(Directory.CreateDirectory(path).FullName, name));
                if (File.Exists(folder.PathOf(name)))
                    throw new InputException($"{path} is the data folder itself, so nothing was moved.");
            }

            output.WriteLine($"Moved {spare.Count} segments.");
            if (heldBy is not null)
                output.WriteLine($"The rest are kept for reports that {heldBy} has not collected. Have it log on, or remove it from sessions.csv and reload.");
            return ExitCode.Done;
        });
        command.Add(target);
        return command;
    }

    public static Command Backup()
    {
        var target = new Argument<string>("DIR") { Description = "A folder that holds no journal yet" };
        var command = Define("backup", "Copies the journal and snapshots, as far as they are committed", (folder, arguments, output) =>
        {
            string path = arguments.GetRequiredValue(target);
            var copy = new DiskFolder(path);
            using var locked = copy.Lock();
            if (NumberedFiles.Segments.PositionsIn(copy).Count + NumberedFiles.Snapshots.PositionsIn(copy).Count > 0)
                throw new InputException($"{path} holds a journal or snapshot already, so nothing was copied.");
            output.WriteLine($"Copied the journal up to position {Journal.Backup.Copy(folder, copy)}. Check it with: himtf verify --data {path}");
            return ExitCode.Done;
        });
        command.Add(target);
        return command;
    }

    /// <summary>The data folder that the options name. It needs no valid instruments or sessions, since the journal has its own.</summary>
    public static DiskFolder OpenFolder(ParseResult arguments)
    {
        string path = SettingOptions.SettingsIn(arguments).Data;
        var folder = new DiskFolder(path);
        return Directory.Exists(path) && NumberedFiles.Segments.PositionsIn(folder).Count > 0 ? folder : throw new InputException($"{path}: there is no journal here; name the data folder with --data");
    }

    private static Command Define(string name, string description, Func<DiskFolder, ParseResult, TextWriter, int> run, params Option[] options)
    {
        var command = new Command(name, description);
        Array.ForEach(options, command.Add);
        command.SetAction(arguments => run(OpenFolder(arguments), arguments, arguments.InvocationConfiguration.Output));
        return command;
    }
}
