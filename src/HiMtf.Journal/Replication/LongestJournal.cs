using System.Globalization;

namespace HiMtf.Journal.Replication;

/// <summary>
/// Lets the gateway with the longest journal be the one that takes over a stream which has lost its end. Any other
/// would write new orders over acknowledged ones. A gateway that is ahead of the stream keeps saying how far it
/// reaches, and the others hold back for as long as it does.
/// </summary>
internal sealed class LongestJournal(Bucket bucket, TimeSpan term, TimeProvider clock)
{
    private const string Key = "longest-journal";

    // Long enough for a gateway to reconnect, find that the stream is short, and say so.
    private readonly TimeSpan _patience = TimeSpan.FromTicks(Math.Max(2 * term.Ticks, 3 * JetStream.Timeout.Ticks));
    private long _offered;
    private long? _doubtedAt;
    private ulong _seenRevision;
    private long _seenAt;

    /// <summary>Says how far this gateway's journal reaches, until the next call. 0 says nothing.</summary>
    public void Offer(long position) => Volatile.Write(ref _offered, position);

    /// <summary>After an outage, the others get the whole time again in which to speak.</summary>
    public void RestartWatch()
    {
        _doubtedAt = null;
        _seenRevision = 0;
    }

    /// <summary>Repeats the offer until cancelled, also while the data folder is being opened again.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (true)
        {
            await Task.Delay(term / Lease.RenewalsPerTerm, clock, stop);
            long offered = Volatile.Read(ref _offered);
            try
            {
                if (offered > 0 && PositionIn(await bucket.ReadAsync(Key, stop)) <= offered)
                    await bucket.WriteAsync(Key, offered.ToString(CultureInfo.InvariantCulture), stop);
            }
            catch (Exception e) when (JetStream.IsOutage(e) && !stop.IsCancellationRequested)
            {
                // The standby's own reads report an outage.
            }
        }
    }

    /// <summary>Looks once whether this gateway may take over.</summary>
    /// <param name="ownPosition">The end of its journal.</param>
    /// <param name="streamPosition">The end of the history in the stream.</param>
    /// <param name="stop">Cancels it.</param>
    public async Task<bool> IsOwnAsync(long ownPosition, long streamPosition, CancellationToken stop)
    {
        bool isAhead = ownPosition > streamPosition;
        Offer(isAhead ? ownPosition : 0);

        // An empty stream may be a new venue's, or may have lost everything.
        bool isInDoubt = isAhead || streamPosition == 0;
        if (isInDoubt)
            _doubtedAt ??= clock.GetTimestamp();
        else
            _doubtedAt = null;

        var found = await bucket.ReadAsync(Key, stop);
        if (found.Revision != _seenRevision)
            _seenAt = clock.GetTimestamp();
        _seenRevision = found.Revision;
        if (PositionIn(found) > ownPosition)
        {
            if (clock.GetElapsedTime(_seenAt) < _patience)
                return false;

            // That gateway has gone, and its offer would hide those of the rest.
            await bucket.TryReplaceAsync(Key, "0", found.Revision, stop);
            _doubtedAt = null;
            return false;
        }

        if (_doubtedAt is not { } since)
            return true;
        var wait = isAhead ? _patience : JetStream.Timeout;
        return clock.GetElapsedTime(since) >= wait;
    }

    private static long PositionIn(KeyValue offer) =>
        long.TryParse(offer.Value, CultureInfo.InvariantCulture, out long position) ? position : 0;
}
