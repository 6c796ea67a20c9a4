using System.Security.Cryptography;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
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
    private const string ClockSection = "clock";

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
        SnapshotFile.Save(folder, to, stream => SnapshotSection.SaveAll(stream, SectionsOf(state)));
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
    public static VenueIdentity LoadNames(MarketState names, Stream stream, int format)
    {
        VenueIdentity? identity = null;
        SnapshotSection[] sections =
        [
            IdentitySection(() => identity, loaded => identity = loaded),
            .. MarketSnapshot.SectionsOf(names),
        ];
        SnapshotSection.LoadAll(stream, format, sections, lastWanted: MarketSnapshot.NamesSection);
        return identity!;
    }

    /// <summary>Equal for equal states, whatever their time.</summary>
    public static string HashOf(VenueState state)
    {
        using var hash = SHA256.Create();
        using (var stream = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
            SnapshotSection.SaveAll(stream, SectionsOf(state).Where(section => section.Name != ClockSection));
        return Convert.ToHexString(hash.Hash!);
    }

    private static SnapshotSection[] SectionsOf(VenueState state) =>
        [
            IdentitySection(() => state.Identity, loaded => state.Identity = loaded),
            .. MarketSnapshot.SectionsOf(state.Market),
            new(
                "ledgers",
                1,
                stream => LedgersOf(state).ForEach(ledger => ledger.Save(stream)),
                (stream, format) => LedgersOf(state).ForEach(ledger => ledger.Load(stream, format))
            ),
            ListSection("audit", 1, state.Audit),
            ListSection("alerts", 2, state.Alerts),
            new(
                ClockSection,
                1,
                stream => SaveClock(state, stream),
                (stream, format) => LoadClock(state, stream, format)
            ),
            new(
                "read-reports",
                3,
                stream => LedgersOf(state).ForEach(ledger => ledger.SaveRanges(stream)),
                (stream, _) => LedgersOf(state).ForEach(ledger => ledger.LoadRanges(stream))
            ),
            new(
                "stopped",
                3,
                stream => stream.Put(state.IsStopped),
                (stream, _) => state.IsStopped = stream.Take<bool>()
            ),
        ];

    private static SnapshotSection IdentitySection(Func<VenueIdentity?> get, Action<VenueIdentity> set) =>
        new("identity", 1, stream => stream.PutJson(get()), (stream, _) => set(stream.TakeJson<VenueIdentity>()));

    private static SnapshotSection ListSection<T>(string name, int firstFormat, List<T> list) =>
        new(name, firstFormat, stream => stream.PutJson(list), (stream, _) => list.AddRange(stream.TakeJson<T[]>()));

    private static List<SessionLedger> LedgersOf(VenueState state) =>
        state.Market.Registry.Sessions.ConvertAll(session => state.LedgerOf(session.Index));

    private static void Load(VenueState state, Stream stream, int format)
    {
        SnapshotSection.LoadAll(stream, format, SectionsOf(state));
        state.Market.RebuildIndexes();
    }

    private static void SaveClock(VenueState state, Stream stream)
    {
        stream.Put(state.Stamp);
        stream.Put(state.Format);
    }

    private static void LoadClock(VenueState state, Stream stream, int format)
    {
        if (format == 1)
        {
            long marketUs = stream.Take<long>();
            state.Stamp = new Stamp(RealUs: 0, marketUs, ElapsedUs: marketUs);
            state.Format = format;
            return;
        }

        state.Stamp = stream.Take<Stamp>();
        state.Format = stream.Take<int>();
    }
}
