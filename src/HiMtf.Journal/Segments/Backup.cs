using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>
/// Copies a data folder while the venue runs. A plain copy could take the newest segment's padding, and then frames
/// beyond it.
/// </summary>
internal static class Backup
{
    /// <summary>This file is in a copy until a venue has started on it, and has skipped the ids used since.</summary>
    private const string Mark = "restored-from-backup";

    public static bool IsMarked(IFolder folder) => folder.List().Contains(Mark);

    public static void Unmark(IFolder folder) => folder.Delete(Mark);

    /// <summary>The target must hold no segment or snapshot, and holds none after a failure.</summary>
    /// <returns>The position at which the copy ends.</returns>
    public static long Copy(IFolder from, IFolder to, Action<long, long>? showProgress = null)
    {
        try
        {
            return CopyAll(from, to, showProgress);
        }
        catch
        {
            NumberedFiles.Segments.NamesIn(to).ForEach(to.Delete);
            NumberedFiles.Snapshots.NamesIn(to).ForEach(to.Delete);
            NewestMarker.Remove(to);
            Unmark(to);
            throw;
        }
    }

    private static long CopyAll(IFolder from, IFolder to, Action<long, long>? showProgress)
    {
        to.OpenToWrite(Mark).Dispose();
        if (from.List().Contains(WholeJournal.ListName))
            FileCopy.CopyStart(from, WholeJournal.ListName, to, WholeJournal.ListName, long.MaxValue);

        // Snapshots go first, so that none is ahead of the copied journal.
        var snapshots = NumberedFiles.Snapshots.PositionsIn(from);
        foreach (string name in snapshots.Select(NumberedFiles.Snapshots.NameOf))
        {
            try
            {
                FileCopy.CopyStart(from, name, to, name, long.MaxValue);
            }
            catch (FileNotFoundException)
            {
                // A newer one has just replaced it.
            }
        }

        long newest = Math.Max(snapshots.LastOrDefault(), NumberedFiles.Segments.PositionsIn(from).LastOrDefault());
        var end = JournalCheck.FindEnd(from, newest);

        // With the marker there first, a copy that was killed half way cannot pass for a whole one.
        new NewestMarker(end.SegmentStart, end.Position).Write(to);
        to.Sync();
        var starts = NumberedFiles.Segments.PositionsIn(from).FindAll(start => start <= end.SegmentStart);
        foreach (long start in starts)
        {
            showProgress?.Invoke(start - starts[0], end.Position - starts[0]);
            string name = NumberedFiles.Segments.NameOf(start);
            FileCopy.CopyStart(from, name, to, name, FileHeader.Length + end.Position - start);
        }

        to.Sync();
        return end.Position;
    }
}
