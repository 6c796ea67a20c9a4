using System.Globalization;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using NATS.Client.ObjectStore;
using NATS.Client.ObjectStore.Models;

namespace HiMtf.Journal.Replication;

/// <summary>
/// The primary's latest snapshot, kept on the servers for a standby that the stream alone cannot bring up to date.
/// </summary>
internal sealed class SharedSnapshots(JetStream nats, IFolder folder)
{
    private const string ObjectName = "latest";
    private const string IncomingSnapshot = "incoming-snapshot";
    private const string IncomingHistory = "incoming-history";
    private const int MaxChunkBytes = 128 << 10;

    // Each chunk is stored with its subject and its headers.
    private const int OverheadDivisor = 50;

    private long _shelved;

    /// <summary>Replaces the one on the servers, if the folder has a newer.</summary>
    public async Task ShelveAsync(CancellationToken stop)
    {
        long latest = NumberedFiles.Snapshots.PositionsIn(folder).LastOrDefault();
        if (latest <= _shelved)
            return;
        await RemoveUnfinishedAsync(stop);
        if (latest <= _shelved)
            return;

        await using var file = new FileStream(
            folder.PathOf(NumberedFiles.Snapshots.NameOf(latest)),
            FileMode.Open,
            FileAccess.Read,
            FileShare.Read | FileShare.Delete
        );
        long roomBytes = await nats.Setup.FindRoomForSnapshotAsync(stop);
        if (file.Length + (file.Length / OverheadDivisor) > roomBytes)
        {
            throw new IOException(
                $"it has {file.Length} bytes, and the NATS account has room for {Math.Max(0, roomBytes)} "
                    + "beside the streams. Raise the account's limit, or lower streamMaxMb"
            );
        }

        var about = new ObjectMetadata
        {
            Name = ObjectName,
            Description = latest.ToString(CultureInfo.InvariantCulture),
            Options = new MetaDataOptions { MaxChunkSize = Math.Min(MaxChunkBytes, nats.MaxMessageBytes) },
        };
        try
        {
            await nats.Snapshots.PutAsync(about, file, cancellationToken: stop);
            _shelved = latest;
        }
        catch (Exception) when (!stop.IsCancellationRequested)
        {
            await RemoveUnfinishedAsync(stop);
            throw;
        }
    }

    /// <summary>
    /// Starts the folder afresh from the snapshot. The stream's older history comes too, as resends are read from it.
    /// </summary>
    /// <returns>False, with nothing changed, if there is no snapshot that the stream goes on from.</returns>
    public async Task<bool> TryRestoreAsync(CancellationToken stop)
    {
        long position = PositionOf(await FindShelvedAsync(stop));
        if (position == 0 || await FetchHistoryAsync(position, stop) is not { } historyStart)
            return false;
        await using (var file = File.Create(folder.PathOf(IncomingSnapshot)))
        {
            if (PositionOf(await nats.Snapshots.GetAsync(ObjectName, file, leaveOpen: true, stop)) != position)
                return false;
            file.Flush(flushToDisk: true);
        }

        // What was here may be the only copy of older days, so it is set aside for the operator.
        SetAside(NumberedFiles.Snapshots);
        SetAside(NumberedFiles.Segments);
        folder.Rename(IncomingHistory, NumberedFiles.Segments.NameOf(historyStart));
        new SegmentWriter(folder, new JournalEnd(position, position, 0), Durability.Os, long.MaxValue).Dispose();
        folder.Rename(IncomingSnapshot, NumberedFiles.Snapshots.NameOf(position));
        folder.Sync();
        return true;
    }

    private static long PositionOf(ObjectMetadata? snapshot) =>
        long.Parse(snapshot?.Description ?? "0", CultureInfo.InvariantCulture);

    private void SetAside(NumberedFiles kind)
    {
        foreach (string name in kind.NamesIn(folder))
            folder.Rename(name, $"{name}.superseded");
    }

    private async Task RemoveUnfinishedAsync(CancellationToken stop)
    {
        var shelved = await FindShelvedAsync(stop);
        _shelved = PositionOf(shelved);
        await nats.Setup.PurgeChunksAsync(shelved?.Nuid, stop);
    }

    private async Task<ObjectMetadata?> FindShelvedAsync(CancellationToken stop)
    {
        try
        {
            return await nats.Snapshots.GetInfoAsync(ObjectName, cancellationToken: stop);
        }
        catch (NatsObjNotFoundException)
        {
            return null;
        }
    }

    // Writes the stream's frames up to the position as one segment.
    // Returns its start; or null if the stream does not run unbroken from there to its end.
    private async Task<long?> FetchHistoryAsync(long end, CancellationToken stop)
    {
        using var file = folder.OpenToWrite(IncomingHistory);
        long start = 0;
        long next = -1;
        var follower = new StreamFollower(nats, Write);
        await follower.ReadAsync(from: 0, stop);
        if (next < end || start > end)
            return null;
        FileHeader.Write(file, SegmentWriter.FileKind, start);
        file.Sync();
        return start;

        void Write(Memory<byte> frame)
        {
            // A primary that refilled the stream from its snapshot has left a break in the history.
            long position = new Frame(frame.Span).Position;
            if (position != next)
            {
                start = position;
                file.Truncate(0);
            }

            if (position < end)
                file.Write(frame.Span, FileHeader.Length + position - start);
            next = position + frame.Length;
        }
    }
}
