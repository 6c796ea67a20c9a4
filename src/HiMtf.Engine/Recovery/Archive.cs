using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>Finds the segments that the data folder can do without, and moves them.</summary>
internal static class Archive
{
    /// <summary>
    /// Those before the oldest snapshot, short of any that holds a report which a listed session has yet to get.
    /// </summary>
    /// <param name="folder">The data folder. The venue may be running.</param>
    /// <param name="heldBy">The session whose reports keep more from going, if any.</param>
    public static List<string> FindSpare(IFolder folder, out string? heldBy)
    {
        heldBy = null;
        long needed = NumberedFiles.Snapshots.PositionsIn(folder).FirstOrDefault();
        using var state = Restart.Recover(folder, out _);
        foreach (var ledger in state.Ledgers.Where(ledger => ledger.Numbers.Delivered < ledger.Numbers.Reports))
        {
            var session = state.Market.Registry.Sessions[ledger.Numbers.Session];
            long position = ledger.Bookmarks[ledger.BookmarkOf(ledger.Numbers.Delivered + 1)].Position;
            if (position < needed && session.IsListed)
            {
                needed = position;
                heldBy = session.Membership.CompId;
            }
        }

        // The last segment to start by then holds the position that is needed.
        var spare = NumberedFiles.Segments.PositionsIn(folder).Where(start => start <= needed).SkipLast(1);
        return [.. spare.Select(NumberedFiles.Segments.NameOf)];
    }

    /// <summary>Why no segment lies before the oldest snapshot, and what would change that.</summary>
    public static string WhyNoneIsSpare(IFolder folder)
    {
        const string Elsewhere =
            "If the disk is full, copy the folder to a larger one with 'himtf backup', and run from there.";

        var snapshots = NumberedFiles.Snapshots.PositionsIn(folder);
        long newestSegment = NumberedFiles.Segments.PositionsIn(folder).LastOrDefault();
        if (snapshots.Count > 1)
        {
            string older = folder.PathOf(NumberedFiles.Snapshots.NameOf(snapshots[0]));
            return "The segments that are left follow the older snapshot, which is kept in case the newer is damaged. "
                + $"To free them now, run 'himtf verify', delete {older}, and archive again.";
        }

        if (newestSegment > snapshots.LastOrDefault())
        {
            return "No snapshot sums up the segments that are left, so a restart needs them all. "
                + $"Run 'himtf snapshot', which needs some room, and archive again. {Elsewhere}";
        }

        return $"The only segment is the one being written. It is sealed when it reaches segmentMb. {Elsewhere}";
    }

    /// <summary>Moves segments, oldest first. Each is deleted only when its copy is durable and checked.</summary>
    public static void Move(
        List<string> names,
        IFolder folder,
        IFolder archive,
        Action<long, long>? showProgress = null
    )
    {
        foreach (string name in names.Intersect(archive.List()))
        {
            if (!FileCopy.AreEqual(folder, name, archive, name))
                throw new JournalException($"{archive.PathOf(name)} exists and differs, so nothing was moved.");
        }

        foreach (var (moved, name) in names.Index())
        {
            showProgress?.Invoke(moved, names.Count);

            // An equal file that is there already is copied over, as it may never have been synced.
            FileCopy.CopyAndCheck(folder, name, archive, name);
            folder.Delete(name);
            folder.Sync();
        }
    }
}
