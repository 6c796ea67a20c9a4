namespace HiMtf.Journal;

/// <summary>Copies a data folder while the venue runs. A plain copy could take the newest segment's padding, and then frames beyond it.</summary>
internal static class Backup
{
    /// <summary>The target must hold no segment or snapshot, and holds none after a failure: half a copy could pass for a whole one.</summary>
    /// <returns>The position at which the copy ends.</returns>
    public static long Copy(IFolder from, IFolder to)
    {
        try
        {
            return CopyAll(from, to);
        }
        catch
        {
            foreach (var files in (NumberedFiles[])[NumberedFiles.Segments, NumberedFiles.Snapshots])
                files.PositionsIn(to).Select(files.NameOf).ToList().ForEach(to.Delete);
            throw;
        }
    }

    private static long CopyAll(IFolder from, IFolder to)
    {
        // Snapshots go first, so that none is ahead of the copied journal.
        foreach (string name in NumberedFiles.Snapshots.PositionsIn(from).Select(NumberedFiles.Snapshots.NameOf))
        {
            try
            {
                CopyFile(from, to, name, long.MaxValue);
            }
            catch (FileNotFoundException)
            {
                // A newer one has just replaced it.
            }
        }

        var end = JournalCheck.FindEnd(from, NumberedFiles.Segments.PositionsIn(from)[^1]);
        foreach (long start in NumberedFiles.Segments.PositionsIn(from).Where(start => start <= end.SegmentStart))
            CopyFile(from, to, NumberedFiles.Segments.NameOf(start), FileHeader.Length + end.Position - start);
        to.Sync();
        return end.Position;
    }

    private static void CopyFile(IFolder from, IFolder to, string name, long maxLength)
    {
        using IFile source = from.OpenToRead(name), copy = to.OpenToWrite(name);
        byte[] buffer = new byte[1 << 20];
        for (long offset = 0; source.Read(buffer.AsSpan(0, (int)Math.Min(buffer.Length, maxLength - offset)), offset) is > 0 and var count; offset += count)
        {
            // The venue's own syncs may queue behind this, so each is small.
            copy.Write(buffer.AsSpan(0, count), offset);
            copy.Sync();
        }
    }
}
