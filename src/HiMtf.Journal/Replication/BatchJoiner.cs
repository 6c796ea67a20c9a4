namespace HiMtf.Journal;

/// <summary>Turns the stream's entries back into the history: whole batches, with nothing of a stale epoch.</summary>
internal sealed class BatchJoiner
{
    private byte[] _batch = [];
    private int _length;
    private ulong _epoch;

    /// <summary>The end of the last whole batch; null before the first entry.</summary>
    public long? Position { get; private set; }

    /// <returns>The batch that this entry makes whole, good until the next call; or nothing.</returns>
    public Memory<byte> Add(in Entry entry)
    {
        if (entry.Epoch < _epoch)
            return default;
        _epoch = entry.Epoch;

        // Retention may have dropped the start of the first batch.
        if (Position is null && entry.Position != entry.BatchStart)
            return default;
        Position ??= entry.BatchStart;

        long offset = entry.Position - Position.Value;
        if (entry.BatchStart != Position || offset > _length || (offset < _length && !entry.Bytes.IsEmpty))
            throw new JournalException($"The journal's stream has an entry for position {entry.Position} where {Position + _length} was due.");
        _length = checked((int)offset + entry.Bytes.Length);
        if (_length > _batch.Length)
            Array.Resize(ref _batch, (int)Math.Min(Array.MaxLength, 2L * _length));
        entry.Bytes.CopyTo(_batch.AsMemory((int)offset));
        if (!entry.EndsBatch)
            return default;

        // The room that a burst took is let go.
        var whole = _batch.AsMemory(0, _length);
        (Position, _length, _batch) = (entry.End, 0, _length > 4 * Frame.MaxLength ? [] : _batch);
        return whole;
    }

    public static IEnumerable<Memory<byte>> FramesOf(Memory<byte> batch, long position)
    {
        for (int length; !batch.IsEmpty; batch = batch[length..], position += length)
        {
            length = Frame.LengthAt(batch.Span, position);
            if (length == 0 || length > batch.Length || !new Frame(batch.Span[..length]).HasValidCrc())
                throw new JournalException($"The frame at position {position} in the journal's stream fails its check.");
            yield return batch[..length];
        }
    }
}
