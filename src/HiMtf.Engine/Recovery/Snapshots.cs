using System.Security.Cryptography;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Snapshots;
using HiMtf.Journal.Storage;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>
/// Snapshots, which let a restart skip the history. Each is made from the one before and the sealed segments since,
/// never from the running venue, so making one cannot stall it.
/// </summary>
internal static class Snapshots
{
    private const int Kept = 2;

    /// <summary>Makes a snapshot at the start of the newest segment, unless there is one.</summary>
    /// <returns>Its position; 0 if the journal is still in its first segment.</returns>
    public static long TakeNext(IFolder folder)
    {
        var segments = NumberedFiles.Segments.PositionsIn(folder);
        long from = Latest(folder);
        long to = segments.LastOrDefault();
        if (to <= from)
            return from;

        // A snapshot must not outlive the journal that it sums up, or the segment that follows it.
        foreach (long start in segments.Where(start => start >= from))
        {
            using var segment = folder.OpenToWrite(NumberedFiles.Segments.NameOf(start));
            segment.Sync();
        }

        using var state = Load(folder, from);
        Restart.CatchUp(state, folder, to);
        SnapshotFile.Save(folder, to, stream => Save(state, stream));
        foreach (long old in NumberedFiles.Snapshots.PositionsIn(folder).SkipLast(Kept))
            folder.Delete(NumberedFiles.Snapshots.NameOf(old));
        return to;
    }

    public static long Latest(IFolder folder) => NumberedFiles.Snapshots.PositionsIn(folder).LastOrDefault();

    /// <summary>The state at a snapshot's position. At 0 it is the empty state.</summary>
    public static VenueState Load(IFolder folder, long position)
    {
        var state = new VenueState { Position = position };
        try
        {
            if (position > 0)
                SnapshotFile.Load(folder, position, (stream, format) => Load(state, stream, format));
            return state;
        }
        catch
        {
            state.Dispose();
            throw;
        }
    }

    /// <summary>Reads only the start of a snapshot: who and what the records refer to.</summary>
    public static VenueIdentity LoadNames(MarketState names, Stream stream)
    {
        var identity = stream.TakeJson<VenueIdentity>();
        MarketSnapshot.LoadNames(names, stream);
        return identity;
    }

    /// <summary>Equal for equal states.</summary>
    public static string HashOf(VenueState state)
    {
        using var hash = SHA256.Create();
        using (var stream = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
            SaveContent(state, stream);
        return Convert.ToHexString(hash.Hash!);
    }

    private static void Save(VenueState state, Stream stream)
    {
        SaveContent(state, stream);
        stream.Put(state.Stamp);
        stream.Put(state.Format);
    }

    private static void SaveContent(VenueState state, Stream stream)
    {
        stream.PutJson(state.Identity);
        MarketSnapshot.Save(state.Market, stream);
        foreach (var ledger in state.Market.Registry.Sessions.Select(session => state.LedgerOf(session.Index)))
        {
            stream.Put(ledger.Numbers);
            stream.PutAll<Bookmark>(ledger.Bookmarks.Items);
            stream.Put(ledger.WithheldThrough);
        }

        stream.PutJson(state.Audit);
        stream.PutJson(state.Alerts);
    }

    private static void Load(VenueState state, Stream stream, int format)
    {
        state.Identity = stream.TakeJson<VenueIdentity>();
        MarketSnapshot.Load(state.Market, stream, format);
        foreach (var ledger in state.Market.Registry.Sessions.Select(session => state.LedgerOf(session.Index)))
        {
            ledger.Numbers = stream.Take<SessionNumbers>();
            stream.TakeAll(ref ledger.Bookmarks);
            ledger.WithheldThrough = format == 1 ? 0 : stream.Take<long>();
        }

        state.Audit.AddRange(stream.TakeJson<AuditEntry[]>());
        if (format == 1)
        {
            long marketUs = stream.Take<long>();
            state.Stamp = new Stamp(RealUs: 0, marketUs, ElapsedUs: marketUs);
            state.Format = format;
            return;
        }

        state.Alerts.AddRange(stream.TakeJson<AlertEntry[]>());
        state.Stamp = stream.Take<Stamp>();
        state.Format = stream.Take<int>();
    }
}
