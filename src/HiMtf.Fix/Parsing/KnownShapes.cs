using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Parsing;

/// <summary>
/// The shapes of the latest valid messages. An engine sends the same few all day, so most messages need neither their
/// tags read nor their layout judged.
/// </summary>
internal sealed class KnownShapes(FieldTable table)
{
    private const int Kept = 64;

    private readonly Shape[] _shapes = [.. Enumerable.Range(0, Kept).Select(_ => new Shape())];
    private int _count;
    private int _oldest;

    /// <returns>True if the message is valid, and the table has its fields. False says nothing of it.</returns>
    public bool TryRead(ReadOnlySpan<byte> frame, out MsgType type)
    {
        int fieldCount = frame.Count(FixFramer.Soh);
        foreach (var shape in _shapes.AsSpan(0, _count))
        {
            if (shape.FieldCount != fieldCount || !shape.TryRead(frame, table.Overwrite(fieldCount)))
                continue;
            table.IndexAs(shape);
            type = shape.Type;
            return true;
        }

        type = default;
        return false;
    }

    /// <summary>The table must have the fields of a valid message.</summary>
    public void Learn(MsgType type, ReadOnlySpan<byte> frame)
    {
        if (!Shape.CanDescribe(table, frame))
            return;
        _shapes[_oldest].Learn(type, table, frame);
        _count = Math.Max(_count, _oldest + 1);
        _oldest = (_oldest + 1) % Kept;
    }
}
