using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>What is sound in one segment, whatever state it is in.</summary>
/// <param name="Start">Its first position.</param>
/// <param name="SoundEnd">The end of the last whole batch before any fault.</param>
/// <param name="HasHeader">False if the header fails its check.</param>
/// <param name="HasMore">Something other than padding follows the sound batches.</param>
/// <param name="EndsInDamage">That is more than an unfinished write.</param>
internal sealed record SegmentSurvey(long Start, long SoundEnd, bool HasHeader, bool HasMore, bool EndsInDamage)
{
    public string Name => NumberedFiles.Segments.NameOf(Start);

    public static List<SegmentSurvey> OfAll(IFolder folder)
    {
        byte[] buffer = new byte[SegmentReader.BufferLength];
        return NumberedFiles.Segments.PositionsIn(folder).ConvertAll(start => Of(folder, start, buffer));
    }

    private static SegmentSurvey Of(IFolder folder, long start, byte[] buffer)
    {
        using var segment = new SegmentReader(folder, start, buffer);
        var scan = SegmentScan.Of(segment);
        bool hasMore = scan.TornBytes > 0;
        return new SegmentSurvey(start, scan.BatchEnd, segment.HasHeader, hasMore, scan.EndsInDamage(segment));
    }
}
