using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>What a data folder needs before it can be started and verified. Making a plan changes nothing.</summary>
internal sealed class RepairPlan : IDisposable
{
    /// <exception cref="JournalException">A later release wrote one of the files.</exception>
    public RepairPlan(IFolder folder)
    {
        Marker = NewestMarker.Read(folder);
        var snapshots = NumberedFiles.Snapshots.PositionsIn(folder);
        BadSnapshots = snapshots.FindAll(position => !CanLoad(folder, position));
        long snapshot = snapshots.Except(BadSnapshots).LastOrDefault();

        var segments = SegmentSurvey.OfAll(folder);
        var after = ChainAfter(segments, snapshot);
        long soundEnd = after.LastOrDefault()?.SoundEnd ?? snapshot;
        State = ApplyWhatMakesSense(folder, snapshot, soundEnd);
        after.RemoveAll(segment => segment.Start > End);

        Last = after.LastOrDefault();
        LaterSegments = segments.FindAll(segment => segment.Start > EndSegmentStart);
        CutsJournal = End < soundEnd || (HasLostItsEnd(folder) && !EndPassesCheck(folder, snapshot));

        var before = ChainBefore(segments, snapshot);
        FirstKept = before.FirstOrDefault()?.Start ?? snapshot;
        OldSegments = segments.FindAll(segment => segment.Start < FirstKept);
        SegmentsToMend = [.. before.Concat(after).Where(NeedsMending)];
    }

    /// <summary>The venue at the end of the last sound batch.</summary>
    public VenueState State { get; }

    public long End => State.Position;

    public long EndSegmentStart => Last?.Start ?? End;

    /// <summary>The segment that holds the last sound batch. Null if that is a snapshot's.</summary>
    public SegmentSurvey? Last { get; }

    public NewestMarker? Marker { get; }

    /// <summary>Whether anything after <see cref="End"/> may have been acknowledged.</summary>
    public bool CutsJournal { get; }

    public List<long> BadSnapshots { get; }

    /// <summary>Those after the cut.</summary>
    public List<SegmentSurvey> LaterSegments { get; }

    /// <summary>Those at or before a fault that a snapshot has made harmless.</summary>
    public List<SegmentSurvey> OldSegments { get; }

    /// <summary>Where the journal starts without the old segments.</summary>
    public long FirstKept { get; }

    /// <summary>Those with all their batches, and a bad header or stray bytes at the end.</summary>
    public List<SegmentSurvey> SegmentsToMend { get; }

    public bool IsSound => !CutsJournal && BadSnapshots.Count + OldSegments.Count + SegmentsToMend.Count == 0;

    public void Dispose() => State.Dispose();

    private static bool CanLoad(IFolder folder, long snapshot)
    {
        try
        {
            Snapshots.Load(folder, snapshot).Dispose();
            return true;
        }
        catch (JournalException e) when (!e.IsLaterFormat)
        {
            return false;
        }
    }

    // This also knows an unfinished write of a running venue from damage.
    private static bool EndPassesCheck(IFolder folder, long snapshot)
    {
        try
        {
            JournalCheck.FindEnd(folder, snapshot);
            return true;
        }
        catch (JournalException)
        {
            return false;
        }
    }

    private static List<SegmentSurvey> ChainAfter(List<SegmentSurvey> segments, long position)
    {
        List<SegmentSurvey> chain = [];
        foreach (var segment in segments.Where(segment => segment.Start >= position))
        {
            if (segment.Start != (chain.LastOrDefault()?.SoundEnd ?? position))
                break;
            chain.Add(segment);
        }

        return chain;
    }

    private static List<SegmentSurvey> ChainBefore(List<SegmentSurvey> segments, long position)
    {
        List<SegmentSurvey> chain = [];
        foreach (var segment in segments.Where(segment => segment.Start < position).Reverse())
        {
            if (segment.SoundEnd != (chain.FirstOrDefault()?.Start ?? position))
                break;
            chain.Insert(0, segment);
        }

        return chain;
    }

    // A frame can pass its check and still not apply. The state is then built again, up to the batch before.
    private static VenueState ApplyWhatMakesSense(IFolder folder, long snapshot, long end)
    {
        var state = Snapshots.Load(folder, snapshot);
        try
        {
            Restart.CatchUp(state, folder, end);
            return state;
        }
        catch (JournalException)
        {
            long failedAt = state.Position;
            state.Dispose();
            return ApplyWhatMakesSense(folder, snapshot, LastBatchEnd(folder, snapshot, failedAt));
        }
    }

    private static long LastBatchEnd(IFolder folder, long position, long limit)
    {
        using var reader = new JournalReader(folder);
        long batchEnd = position;
        while (position < limit)
        {
            var frame = reader.Read(position);
            position = frame.End;
            if (frame.EndsBatch)
                batchEnd = position;
        }

        return batchEnd;
    }

    private bool HasLostItsEnd(IFolder folder)
    {
        bool fallsShortOfMarker =
            Marker is not null && (Marker.Committed > End || Marker.SegmentStart > EndSegmentStart);
        bool wasInterrupted = folder.List().Contains(JournalCheck.RepairUnderWay);
        return Last is null || Last.EndsInDamage || LaterSegments.Count > 0 || fallsShortOfMarker || wasInterrupted;
    }

    private bool NeedsMending(SegmentSurvey segment)
    {
        // A crash can leave the last segment with a torn end, or empty and with no header. A start deals with both.
        if (segment == Last)
            return !segment.HasHeader && End > segment.Start;
        return !segment.HasHeader || segment.HasMore;
    }
}
