using NATS.Client.JetStream;

namespace HiMtf.Journal;

/// <summary>Another gateway has taken over.</summary>
internal sealed class DeposedException() : Exception("another gateway has taken over");

/// <summary>
/// Appends one primary's entries as a chain. Each names the sequence and the id of the one before, so once anything else
/// has been stored, none that is still on its way can be.
/// </summary>
internal sealed class StreamAppender(JetStream nats, ulong epoch)
{
    private readonly byte[] _scratch = new byte[Frame.MaxLength];
    private Guid _chain;
    private ulong _sequence;

    public ulong Epoch => epoch;

    public int MaxEntryBytes => nats.MaxMessageBytes;

    /// <summary>Starts a new chain with an epoch record.</summary>
    public async Task FenceAsync(ulong afterSequence, long batchStart, long position, CancellationToken stop)
    {
        (_chain, _sequence) = (Guid.NewGuid(), afterSequence);
        await await SendAsync(new Entry(epoch, batchStart, position, EndsBatch: false, default), afterId: null, stop);
    }

    /// <inheritdoc cref="JetStream.AppendAsync"/>
    public Task<Task> SendAsync(Entry entry, CancellationToken stop) => SendAsync(entry, IdOf(_sequence), stop);

    /// <summary>Settles what became of entries that were not confirmed, by fencing off our own chain at the stream's end.</summary>
    /// <returns>The position up to which they were stored. The rest never will be.</returns>
    /// <exception cref="DeposedException">The stream's end is another's.</exception>
    public async Task<long> ResolveAsync(CancellationToken stop)
    {
        var (_, sequence) = await nats.RangeOfAsync(nats.Journal, stop);
        if (sequence < epoch)
            throw new DeposedException();
        var last = Entry.Of(await JetStream.GetAsync(nats.Journal, sequence, stop));
        if (last.Epoch != epoch)
            throw new DeposedException();
        await FenceAsync(sequence, last.EndsBatch ? last.End : last.BatchStart, last.End, stop);
        return last.End;
    }

    private Task<Task> SendAsync(Entry entry, string? afterId, CancellationToken stop)
    {
        var (headers, body) = entry.ToMessage(_scratch);
        return nats.AppendAsync(nats.Journal, body, headers, new NatsJSPubOpts { ExpectedLastSequence = _sequence, ExpectedLastMsgId = afterId, MsgId = IdOf(++_sequence) }, stop);
    }

    private string IdOf(ulong sequence) => $"{_chain:N}.{sequence}";
}
