using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>How far the frames of a segment are sound, from its start.</summary>
/// <param name="BatchEnd">The end of the last whole batch.</param>
/// <param name="FramesEnd">The end of the last whole frame.</param>
/// <param name="SyncedTo">The frames show that all before this was synced; or 0.</param>
/// <param name="TornBytes">What follows the last whole batch, padding aside.</param>
internal readonly record struct SegmentScan(long BatchEnd, long FramesEnd, long SyncedTo, long TornBytes)
{
    public static SegmentScan Of(SegmentReader segment)
    {
        long position = segment.Start;
        long batchEnd = position;
        long syncedTo = 0;
        while (segment.TryRead(position, out var frame))
        {
            if (frame.Has(FrameFlags.FollowsSync))
                syncedTo = position;
            position = frame.End;
            if (frame.EndsBatch)
                batchEnd = position;
        }

        return new SegmentScan(batchEnd, position, syncedTo, segment.EndOfData(position) - batchEnd);
    }

    /// <summary>True if a frame from this position on shows that all before it may have been acknowledged.</summary>
    public static bool HasCommittedFrameFrom(SegmentReader segment, long position)
    {
        // A frame states its own position, so one can be found again past any damage.
        for (; position < segment.End; position++)
        {
            if (segment.TryRead(position, out var frame) && frame.Has(FrameFlags.FollowsCommit))
                return true;
        }

        return false;
    }

    /// <summary>In the newest segment, true if what follows the last batch is more than an unfinished write.</summary>
    public bool EndsInDamage(SegmentReader segment) => TornBytes > 0 && HasCommittedFrameFrom(segment, FramesEnd + 1);
}
