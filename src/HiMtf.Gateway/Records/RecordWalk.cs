using HiMtf.Engine.Records;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Gateway.Records;

internal delegate void RecordVisitor(in JournalRecord record);

/// <summary>Turns frames into whole records. All that reads the journal for people goes through it.</summary>
internal sealed class RecordWalk(IFolder folder) : IDisposable
{
    private readonly JournalReader _reader = new(folder) { TakesPaddingAsGap = true };
    private readonly RecordUnpacker _unpacker = new();
    private RecordJoiner _joiner = new();

    /// <summary>Where the next frame starts.</summary>
    public long Position { get; private set; }

    /// <summary>Where the frame in hand starts; afterwards, the last one read.</summary>
    public long FramePosition { get; private set; }

    /// <summary>A place in the journal that only the record in hand has. Archiving does not change it.</summary>
    public long RecordPosition { get; private set; }

    /// <summary>The time of the record in hand.</summary>
    public Stamp Stamp { get; set; }

    public bool IsAtEndOfBatch { get; private set; } = true;

    /// <summary>The file and offset of the frame in hand.</summary>
    public string Place => _reader.Locate(FramePosition);

    public void MoveTo(long position) => (Position, _joiner) = (position, new RecordJoiner());

    /// <returns>False if no segment holds the next frame.</returns>
    public bool TryReadFrame(RecordVisitor visit)
    {
        if (!_reader.TryRead(Position, out var frame))
            return false;

        FramePosition = RecordPosition = Position;
        var cursor = new RecordCursor(frame.Payload, _unpacker);
        for (int start = 0; cursor.MoveNext(); start = cursor.Offset)
        {
            if (_joiner.TryJoin(cursor.Current, out var record))
            {
                if (record.Kind == RecordKind.Stamp)
                    Stamp = Stamp.Of(record);
                visit(record);
            }

            RecordPosition += Math.Max(0, cursor.Offset - start - JournalRecord.HeaderLength);
        }

        (Position, IsAtEndOfBatch) = (frame.End, frame.EndsBatch);
        return true;
    }

    public void ReadFrame(RecordVisitor visit)
    {
        if (!TryReadFrame(visit))
            throw Missing();
    }

    public JournalException Missing() => _reader.Missing(Position);

    /// <summary>Closes the segment in hand. The next read opens one again.</summary>
    public void Dispose() => _reader.Dispose();
}
