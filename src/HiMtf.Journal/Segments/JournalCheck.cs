using System.Buffers;

namespace HiMtf.Journal;

/// <summary>Where the last whole batch ends.</summary>
/// <param name="Position">Its end.</param>
/// <param name="SegmentStart">The segment to continue in.</param>
/// <param name="TornBytes">What follows it, padding aside: a write that was cut short, and so never acknowledged.</param>
internal readonly record struct JournalEnd(long Position, long SegmentStart, long TornBytes);

/// <summary>Checks every frame from a position on, and tells a torn tail from damage. It changes nothing.</summary>
internal static class JournalCheck
{
    /// <param name="folder">The data folder.</param>
    /// <param name="from">The start of a segment.</param>
    /// <exception cref="JournalException">A segment is missing or damaged.</exception>
    public static JournalEnd FindEnd(IFolder folder, long from)
    {
        var starts = NumberedFiles.Segments.PositionsIn(folder).Where(start => start >= from).ToList();
        if (starts.Count == 0 && from > 0)
            throw Missing(folder, from);

        var end = new JournalEnd(from, from, 0);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(SegmentReader.BufferLength);
        foreach (long start in starts)
        {
            if (start != end.Position)
                throw Missing(folder, end.Position);
            using var segment = new SegmentReader(folder, start, buffer);
            end = Check(segment, isLast: start == starts[^1]);
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return end;
    }

    private static JournalException Missing(IFolder folder, long start) =>
        new($"{folder.PathOf(NumberedFiles.Segments.NameOf(start))} is missing, or the segment before it has been cut short. Put it back from the archive or a backup.");

    private static JournalEnd Check(SegmentReader segment, bool isLast)
    {
        // A crash can leave a new segment without its header, but then it holds nothing else.
        if (!segment.HasHeader && (!isLast || segment.End > segment.Start && HasCommittedFrameFrom(segment, segment.Start)))
            throw JournalException.Damaged(segment.Path, 0, "the file's header fails its check");

        long position = segment.Start, batchEnd = position;
        while (segment.HasHeader && segment.TryRead(position, out var frame))
        {
            position = frame.End;
            batchEnd = frame.EndsBatch ? position : batchEnd;
        }

        long tornBytes = segment.EndOfData(position) - batchEnd;
        if (tornBytes == 0 || (isLast && !HasCommittedFrameFrom(segment, position + 1)))
            return new JournalEnd(batchEnd, segment.Start, tornBytes);

        // A running venue may have filled the padding while it was being read.
        segment.Forget();
        return isLast && segment.TryRead(position, out _)
            ? new JournalEnd(batchEnd, segment.Start, 0)
            : throw JournalException.Damaged(segment.Path, segment.OffsetOf(position), "the frame fails its check, and later ones were acknowledged");
    }

    // A frame states its own position, so one can be found again past any damage.
    private static bool HasCommittedFrameFrom(SegmentReader segment, long position)
    {
        for (; position < segment.End; position++)
        {
            if (segment.TryRead(position, out var frame) && (frame.Flags & FrameFlags.FollowsCommit) != 0)
                return true;
        }

        return false;
    }
}
