using System.Buffers;
using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>Where the last whole batch ends.</summary>
/// <param name="Position">Its end.</param>
/// <param name="SegmentStart">The segment to continue in.</param>
/// <param name="TornBytes">What follows it, padding aside: a write that was cut short, and never acknowledged.</param>
/// <param name="UnprovenBytes">How much before it may be in the system's cache alone.</param>
internal readonly record struct JournalEnd(long Position, long SegmentStart, long TornBytes, long UnprovenBytes = 0);

/// <summary>Checks every frame from a position on, and tells a torn tail from damage. It changes nothing.</summary>
internal static class JournalCheck
{
    /// <summary>This file is in the folder while a repair changes it.</summary>
    public const string RepairUnderWay = "repair-under-way";

    private const string WayBack = "Put it back from the archive or a backup, or see 'himtf repair'";

    /// <param name="folder">The data folder.</param>
    /// <param name="from">The start of a segment.</param>
    /// <exception cref="JournalException">A segment is missing or damaged.</exception>
    public static JournalEnd FindEnd(IFolder folder, long from)
    {
        if (folder.List().Contains(RepairUnderWay))
            throw new JournalException($"A repair of {folder.PathOf("")} is unfinished. Run 'himtf repair --apply'.");

        // The marker is read first, as a running venue moves it after the journal.
        var marker = NewestMarker.Read(folder);
        var starts = NumberedFiles.Segments.PositionsIn(folder).Where(start => start >= from).ToList();
        if (starts.Count == 0 && (from > 0 || marker is not null))
            throw Missing(folder, from);

        var scan = new SegmentScan(from, from, 0, 0);
        long syncedTo = Math.Max(from, marker?.SyncedTo ?? 0);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(SegmentReader.BufferLength);
        foreach (long start in starts)
        {
            if (start != scan.BatchEnd)
                throw Missing(folder, scan.BatchEnd);
            using var segment = new SegmentReader(folder, start, buffer);
            scan = Check(segment, isLast: start == starts[^1]);
            syncedTo = Math.Max(syncedTo, scan.SyncedTo);
        }

        ArrayPool<byte>.Shared.Return(buffer);
        long unprovenBytes = Math.Max(0, scan.BatchEnd - syncedTo);
        var end = new JournalEnd(scan.BatchEnd, starts.LastOrDefault(from), scan.TornBytes, unprovenBytes);
        if (marker is not null)
            CheckReaches(folder, end, marker);
        return end;
    }

    private static void CheckReaches(IFolder folder, JournalEnd end, NewestMarker marker)
    {
        if (marker.SegmentStart > end.SegmentStart)
            throw Missing(folder, end.Position);
        if (marker.Committed > end.Position)
        {
            throw JournalException.Damaged(
                folder.PathOf(NumberedFiles.Segments.NameOf(end.SegmentStart)),
                FileHeader.Length + end.Position - end.SegmentStart,
                $"{marker.Committed - end.Position} bytes that were committed are missing or fail their check. {WayBack}"
            );
        }
    }

    private static JournalException Missing(IFolder folder, long start) =>
        new(
            $"{folder.PathOf(NumberedFiles.Segments.NameOf(start))} is missing, "
                + $"or the segment before it has been cut short. {WayBack}."
        );

    private static SegmentScan Check(SegmentReader segment, bool isLast)
    {
        if (!segment.HasHeader)
        {
            // A crash can leave a new segment without its header, but then it holds nothing that was committed.
            if (!isLast || SegmentScan.HasCommittedFrameFrom(segment, segment.Start))
                throw JournalException.Damaged(segment.Path, 0, $"the file's header fails its check. {WayBack}");
            return new SegmentScan(segment.Start, segment.Start, 0, segment.EndOfData(segment.Start) - segment.Start);
        }

        var scan = SegmentScan.Of(segment);
        if (scan.TornBytes == 0)
            return scan;
        bool isUnfinishedWrite = isLast && !scan.EndsInDamage(segment);
        if (isUnfinishedWrite)
            return scan;

        // A running venue may have filled the padding while it was being read.
        segment.DropReadAhead();
        if (isLast && segment.TryRead(scan.FramesEnd, out _))
            return scan with { TornBytes = 0 };
        throw JournalException.Damaged(
            segment.Path,
            segment.OffsetOf(scan.FramesEnd),
            $"the frame fails its check, and later ones were acknowledged. {WayBack}"
        );
    }
}
