using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Replication;

/// <summary>This gateway may no longer write the journal. It must read the stream before it tries again.</summary>
internal sealed class DeposedException(string reason = "another gateway has taken over") : Exception(reason);

/// <summary>
/// Appends one primary's entries, and works out which of them count. No append carries a condition, because each
/// replica would judge it by its own memory, and one that judges otherwise stores nothing from then on. Instead the
/// writer accounts for every sequence since its claim, and so knows just what a <see cref="BatchJoiner"/> will take.
/// </summary>
internal sealed class StreamAppender
{
    private const string StreamLostEntries = "the journal's stream has lost entries that it had confirmed";

    private readonly byte[] _scratch = new byte[Frame.MaxLength];
    private readonly JetStream _nats;
    private Anchor _anchor;
    private Entry _last;
    private ulong _sequence;

    /// <param name="nats">The servers.</param>
    /// <param name="claim">This primary's claim.</param>
    /// <param name="start">The claim's sequence, and the position from which this primary writes.</param>
    public StreamAppender(JetStream nats, Entry claim, Anchor start)
    {
        _nats = nats;
        _last = claim;
        _anchor = start;
        _sequence = start.Sequence;
        Epoch = claim.Epoch;
        StoredPosition = start.Position;
    }

    public ulong Epoch { get; }

    public int MaxEntryBytes => _nats.MaxMessageBytes;

    /// <summary>Every reader of the stream will take the journal up to here.</summary>
    public long StoredPosition { get; private set; }

    /// <summary>The last message that is accounted for. Any thread may read it.</summary>
    public ulong Sequence => Volatile.Read(ref _sequence);

    /// <summary>Makes a claim. Its position is only a guide for readers who search the stream.</summary>
    public static Entry NewClaim(long position) =>
        new((ulong)Random.Shared.NextInt64(1, long.MaxValue), position, position, EndsBatch: false, default)
        {
            IsClaim = true,
        };

    /// <inheritdoc cref="JetStream.AppendAsync"/>
    public Task<Task<ulong>> SendAsync(Entry entry, CancellationToken stop)
    {
        var headers = (entry with { Anchor = _anchor }).ToHeaders();
        return _nats.AppendAsync(_nats.Journal, entry.ToBody(_scratch), headers, condition: null, stop);
    }

    /// <summary>Accounts for an entry that the servers have stored, and for any other message before it.</summary>
    /// <exception cref="DeposedException">The entry does not count, and no later one will.</exception>
    public async ValueTask ConfirmAsync(Entry entry, ulong sequence, CancellationToken stop)
    {
        if (sequence <= _sequence)
            throw new DeposedException(StreamLostEntries);
        if (sequence > _sequence + 1)
            await ReadUpToAsync(sequence, stop);
        Account(entry);
    }

    /// <summary>Learns what became of the entries that were not confirmed, by appending an empty one.</summary>
    /// <exception cref="DeposedException">Another has claimed the stream, or it has lost entries.</exception>
    public async Task ResolveAsync(CancellationToken stop)
    {
        // With no leader, the empty entries would only pile up in the client.
        await LastSequenceAsync(stop);
        var empty = new Entry(Epoch, _anchor.Position, StoredPosition, EndsBatch: false, default);
        var stored = await SendAsync(empty, stop);
        ulong sequence = await stored;
        await ConfirmAsync(empty, sequence, stop);
    }

    public async Task<ulong> LastSequenceAsync(CancellationToken stop) =>
        (await _nats.RangeOfAsync(_nats.Journal, stop)).Last;

    private async Task ReadUpToAsync(ulong sequence, CancellationToken stop)
    {
        // A stream that lost its end may have grown past it again, with other messages.
        if (!(await ReadAsync(_sequence, stop)).Matches(_last))
            throw new DeposedException(StreamLostEntries);
        while (_sequence + 1 < sequence)
            Account(await ReadAsync(_sequence + 1, stop));
    }

    private async Task<Entry> ReadAsync(ulong sequence, CancellationToken stop) =>
        await JetStream.FindAsync(_nats.Journal, new() { Seq = sequence }, stop) is { } message
            ? Entry.Of(message)
            : throw new DeposedException($"the journal's stream no longer holds message {sequence}");

    private void Account(Entry entry)
    {
        if (entry.IsClaim)
            throw new DeposedException();
        Volatile.Write(ref _sequence, _sequence + 1);
        _last = entry;

        bool counts = !entry.IsVersion1 && entry.Epoch == Epoch && entry.Position == StoredPosition;
        if (!counts)
            return;
        StoredPosition = entry.End;
        if (entry.EndsBatch)
            _anchor = new Anchor(_sequence, entry.End);
    }
}
