using HiMtf.Engine.Records;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>Is shown what lies past a cut, in order.</summary>
internal interface ILostRecordVisitor
{
    /// <summary>May throw for a record that makes no sense, which ends the reading of its frame.</summary>
    /// <param name="record">The record.</param>
    /// <param name="isChecked">False if its frame fails its check, so that any of its bytes may be wrong.</param>
    void Visit(in JournalRecord record, bool isChecked);

    void VisitGap(long from, long to, string what);
}

/// <summary>Reads what it can past a cut. A frame states its position, so it is found after a gap.</summary>
internal static class LostFrames
{
    /// <returns>The position at which the folder's data ends.</returns>
    public static long Visit(IFolder folder, RepairPlan plan, ILostRecordVisitor visitor)
    {
        byte[] buffer = new byte[SegmentReader.BufferLength];
        long position = plan.End;
        foreach (long start in NumberedFiles.Segments.PositionsIn(folder).Where(start => start >= plan.EndSegmentStart))
        {
            if (start > position)
                visitor.VisitGap(position, start, "are missing");
            using var segment = new SegmentReader(folder, start, buffer);
            position = Visit(segment, Math.Max(start, plan.End), visitor);
        }

        if (plan.Marker?.End > position)
            visitor.VisitGap(position, plan.Marker.End, "are missing");
        return position;
    }

    private static long Visit(SegmentReader segment, long position, ILostRecordVisitor visitor)
    {
        long end = segment.EndOfData(position);
        while (position < end)
        {
            if (segment.TryRead(position, out var frame))
            {
                if (!TryVisitRecords(frame.Payload, isChecked: true, visitor))
                    visitor.VisitGap(position, frame.End, $"make no sense, in {Locate(segment, position)}");
                position = frame.End;
                continue;
            }

            long next = position + 1;
            while (next < end && !segment.TryRead(next, out _))
                next++;
            visitor.VisitGap(position, next, $"fail their check, in {Locate(segment, position)}");

            // Zeros that end the last record look like padding, so the last gap is read on into them.
            long length = (next < end ? next : segment.End) - position;
            var bytes = segment.BytesAt(position, (int)Math.Min(length, Frame.MaxLength));
            if (bytes.Length > Frame.HeaderLength)
                TryVisitRecords(bytes[Frame.HeaderLength..], isChecked: false, visitor);
            position = next;
        }

        return position;
    }

    private static string Locate(SegmentReader segment, long position) =>
        $"{segment.Path} at offset {segment.OffsetOf(position)}";

    private static bool TryVisitRecords(ReadOnlySpan<byte> payload, bool isChecked, ILostRecordVisitor visitor)
    {
        try
        {
            foreach (var record in new RecordCursor(payload))
                visitor.Visit(record, isChecked);
            return true;
        }
        catch (Exception e) when (e is not (OutOfMemoryException or IOException))
        {
            return false;
        }
    }
}
