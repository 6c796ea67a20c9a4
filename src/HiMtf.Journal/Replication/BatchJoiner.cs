using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Replication;

/// <summary>
/// Turns the stream's entries back into the history. The servers store whatever is sent, so this is where a deposed
/// primary is fenced out: an entry counts only if it is of the latest claim's epoch and at the next position.
/// </summary>
internal sealed class BatchJoiner
{
    private byte[] _batch = [];
    private int _length;
    private bool _hasLeftVersion1;
    private bool _awaitsEpochStart;

    /// <summary>The end of the last whole batch; null while that is not known.</summary>
    public long? Position { get; private set; }

    /// <summary>The epoch whose entries count.</summary>
    public ulong Epoch { get; private set; }

    /// <summary>The sequence of the latest claim that was added; 0 if none was.</summary>
    public ulong ClaimSequence { get; private set; }

    public static IEnumerable<Memory<byte>> FramesOf(Memory<byte> batch, long position)
    {
        while (!batch.IsEmpty)
        {
            int length = Frame.LengthAt(batch.Span, position);
            if (length == 0 || length > batch.Length || !new Frame(batch.Span[..length]).HasValidCrc())
            {
                throw new JournalException(
                    $"The frame at position {position} in the journal's stream fails its check."
                );
            }

            yield return batch[..length];
            batch = batch[length..];
            position += length;
        }
    }

    /// <summary>Starts in mid-stream, behind an entry that ends a batch and is known to count.</summary>
    public void StartAfter(in Entry entry)
    {
        _hasLeftVersion1 = true;
        Epoch = entry.Epoch;
        Position = entry.End;
    }

    /// <returns>The batch that this entry makes whole, good until the next call; or nothing.</returns>
    public Memory<byte> Add(in Entry entry, ulong sequence)
    {
        if (entry.IsVersion1)
            return AddVersion1(entry);
        if (entry.IsClaim)
        {
            // The half of a batch that the last primary left was never acknowledged.
            _length = 0;
            _hasLeftVersion1 = true;
            _awaitsEpochStart = true;
            Epoch = entry.Epoch;
            ClaimSequence = sequence;
            return default;
        }

        if (!_hasLeftVersion1 || entry.Epoch != Epoch)
            return default;

        // Only after reading through its claim does a primary know where it goes on from.
        if (_awaitsEpochStart && entry.Anchor.Sequence == ClaimSequence)
        {
            Position = entry.Anchor.Position;
            _awaitsEpochStart = false;
        }

        bool isNext = !_awaitsEpochStart && entry.BatchStart == Position && entry.Position == Position + _length;
        return isNext ? Append(entry) : default;
    }

    // The servers chained these, so a gap is damage. One with no bytes voids all past its position.
    private Memory<byte> AddVersion1(in Entry entry)
    {
        if (_hasLeftVersion1 || entry.Epoch < Epoch)
            return default;
        Epoch = entry.Epoch;

        // Retention may have dropped the start of the first batch.
        if (Position is null && entry.Position != entry.BatchStart)
            return default;
        Position ??= entry.BatchStart;

        long offset = entry.Position - Position.Value;
        bool fits = entry.Bytes.IsEmpty ? offset <= _length : offset == _length;
        if (entry.BatchStart != Position || !fits)
        {
            throw new JournalException(
                $"The journal's stream has an entry for position {entry.Position} where {Position + _length} was due."
            );
        }

        _length = (int)offset;
        return Append(entry);
    }

    private Memory<byte> Append(in Entry entry)
    {
        int length = checked(_length + entry.Bytes.Length);
        if (length > _batch.Length)
            Array.Resize(ref _batch, (int)Math.Min(Array.MaxLength, 2L * length));
        entry.Bytes.CopyTo(_batch.AsMemory(_length));
        _length = length;
        if (!entry.EndsBatch)
            return default;

        var whole = _batch.AsMemory(0, length);
        Position = entry.End;
        _length = 0;

        // The room that a burst took is let go.
        if (length > 4 * Frame.MaxLength)
            _batch = [];
        return whole;
    }
}
