namespace HiMtf.Journal.Replication;

/// <summary>Where a reader can begin.</summary>
/// <param name="Next">The sequence of the first message to read.</param>
/// <param name="After">The entry before that, if it ends a batch that is known to count.</param>
/// <param name="SkippedEnd">The furthest position in the entries that were passed over as unusable.</param>
internal sealed record StreamStart(ulong Next, Entry? After = null, long SkippedEnd = 0);

/// <summary>
/// Finds a place in the stream from which to read. An entry does not show by itself whether it counts, so a reader
/// begins at an anchor, at a claim, or at a batch of version 1.
/// </summary>
internal sealed class StreamSearch(JetStream nats, ulong first, ulong last, CancellationToken stop)
{
    /// <summary>A start before the position, so that there is a batch to compare; or else the earliest.</summary>
    public async Task<StreamStart> FindAsync(long position)
    {
        for (ulong sequence = await LastBeforeAsync(position); sequence > first; sequence--)
        {
            if (await StartForAsync(await ReadAsync(sequence), sequence) is { } start)
                return start;
        }

        long skippedEnd = 0;
        for (ulong sequence = first; sequence <= last; sequence++)
        {
            var entry = await ReadAsync(sequence);
            var start = entry.IsClaim ? new StreamStart(sequence) : await StartForAsync(entry, sequence);
            if (start is not null)
                return start with { SkippedEnd = skippedEnd };
            skippedEnd = Math.Max(skippedEnd, entry.End);
        }

        return new StreamStart(last + 1, SkippedEnd: skippedEnd);
    }

    // Entries that do not count can be out of order. They can only make the start earlier than it need be.
    private async Task<ulong> LastBeforeAsync(long position)
    {
        ulong low = first;
        ulong high = last;
        while (low < high)
        {
            ulong middle = high - ((high - low) / 2);
            if ((await ReadAsync(middle)).Position < position)
                low = middle;
            else
                high = middle - 1;
        }

        return low;
    }

    private async Task<StreamStart?> StartForAsync(Entry entry, ulong sequence)
    {
        if (entry.IsVersion1)
            return entry.Position == entry.BatchStart ? new StreamStart(sequence) : null;

        var anchor = entry.Anchor;
        if (anchor.Sequence < first || anchor.Sequence >= sequence)
            return null;

        // If the stream has lost its end since, the anchor's sequence now belongs to another message.
        var anchored = await ReadAsync(anchor.Sequence);
        if (anchored.Epoch != entry.Epoch)
            return null;
        if (anchored.IsClaim)
            return new StreamStart(anchor.Sequence);
        bool isAsNamed = anchored.EndsBatch && anchored.End == anchor.Position;
        return isAsNamed ? new StreamStart(anchor.Sequence + 1, anchored) : null;
    }

    private async Task<Entry> ReadAsync(ulong sequence) =>
        Entry.Of(await JetStream.GetAsync(nats.Journal, sequence, stop));
}
