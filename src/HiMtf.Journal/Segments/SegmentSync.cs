using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>
/// Gets segments onto the disk. When Linux fails to write a page, it reports that once and marks the page clean. The
/// page still reads back and the next sync succeeds, so it has to be written again. It must leave the cache first: ext4
/// would otherwise write it to a block that it still counts as unwritten, and that reads as zeros after a remount.
/// </summary>
internal static class SegmentSync
{
    // The cache lets go only of whole runs of pages, which are aligned and up to 2 MiB long.
    private const int ChunkBytes = 4 << 20;

    /// <summary>Syncs every segment that starts in a range of positions. None of them may still be growing.</summary>
    public static void SyncSealed(IFolder folder, long from, long until)
    {
        foreach (long start in NumberedFiles.Segments.PositionsIn(folder))
        {
            try
            {
                if (start >= from && start < until)
                    SyncOrWriteAgain(folder, NumberedFiles.Segments.NameOf(start));
            }
            catch (FileNotFoundException)
            {
                // It has just been archived.
            }
        }
    }

    /// <summary>Writes the frames between two positions again, and syncs them.</summary>
    public static void WriteAgain(IFolder folder, long from, long to)
    {
        var starts = NumberedFiles.Segments.PositionsIn(folder);
        for (int i = 0; i < starts.Count; i++)
        {
            long first = Math.Max(from, starts[i]);
            long end = Math.Min(to, i + 1 < starts.Count ? starts[i + 1] : to);
            if (first < end)
                WriteAgain(folder, starts[i], first, end);
        }
    }

    private static void WriteAgain(IFolder folder, long start, long from, long to)
    {
        using (var file = folder.OpenToWrite(NumberedFiles.Segments.NameOf(start)))
        {
            // The header shares the fate of the first frames.
            long offset = from == start ? 0 : FileHeader.Length + from - start;
            WriteAgain(file, offset, FileHeader.Length + to - start);
            file.Sync();
            file.DropCache(ChunkStartOf(offset), ChunkStartOf(file.Length) + ChunkBytes);
        }

        // These frames now come from the device.
        using var segment = new SegmentReader(folder, start, new byte[SegmentReader.BufferLength]);
        long position = from;
        while (position < to && segment.TryRead(position, out var frame))
            position = frame.End;
        if (position < to)
            throw new IOException($"{segment.Path} has lost the frame at offset {segment.OffsetOf(position)}.");
    }

    private static void SyncOrWriteAgain(IFolder folder, string name)
    {
        try
        {
            using var file = folder.OpenToSync(name);
            file.Sync();
        }
        catch (IOException e) when (e is not FileNotFoundException)
        {
            using var file = folder.OpenToWrite(name);
            WriteAgain(file, 0, file.Length);
            SyncOrLeaveWaiting(file);
        }
    }

    private static void SyncOrLeaveWaiting(IFile file)
    {
        try
        {
            file.Sync();
        }
        catch (IOException)
        {
            // Nobody else will be told of this failure, so the next sync must find the pages waiting.
            WriteAgain(file, 0, file.Length);
            throw;
        }
    }

    private static void WriteAgain(IFile file, long offset, long endOffset)
    {
        byte[] buffer = new byte[Math.Min(ChunkBytes, endOffset - offset)];
        while (offset < endOffset)
        {
            long chunkStart = ChunkStartOf(offset);
            long chunkEnd = Math.Min(chunkStart + ChunkBytes, endOffset);
            int count = file.Read(buffer.AsSpan(0, (int)(chunkEnd - offset)), offset);
            file.DropCache(chunkStart, chunkStart + ChunkBytes);
            file.Write(buffer.AsSpan(0, count), offset);
            offset = chunkEnd;
        }
    }

    private static long ChunkStartOf(long offset) => offset - (offset % ChunkBytes);
}
