using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>Segments that follow each other with no gap.</summary>
internal readonly record struct JournalRun(long Start, long End)
{
    /// <summary>
    /// A folder's runs, oldest first. There are several only if some archived segments have been copied back. A gap
    /// after the oldest snapshot is not of that kind: it stays inside the last run, where a reader fails at it.
    /// </summary>
    public static List<JournalRun> In(IFolder folder)
    {
        var starts = NumberedFiles.Segments.PositionsIn(folder);
        long oldestSnapshot = NumberedFiles.Snapshots.PositionsIn(folder).FirstOrDefault();
        List<JournalRun> runs = [];
        long runStart = starts[0];
        foreach (var (start, next) in starts.Zip(starts.Skip(1)).Where(pair => pair.Second <= oldestSnapshot))
        {
            using var segment = new SegmentReader(folder, start, new byte[SegmentReader.BufferLength]);
            if (segment.HasHeader && SegmentScan.Of(segment) is { TornBytes: 0 } scan && scan.BatchEnd < next)
            {
                runs.Add(new JournalRun(runStart, scan.BatchEnd));
                runStart = next;
            }
        }

        runs.Add(new JournalRun(runStart, JournalCheck.FindEnd(folder, starts[^1]).Position));
        return runs;
    }
}
