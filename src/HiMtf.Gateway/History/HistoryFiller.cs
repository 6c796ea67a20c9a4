using HiMtf.Gateway.Records;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using Microsoft.Data.Sqlite;

namespace HiMtf.Gateway.History;

/// <summary>
/// Brings a data folder's history up to a position of its journal, in short steps. Each step is one transaction, so a
/// kill loses only that step. Fillers in several processes take turns.
/// </summary>
internal sealed class HistoryFiller(DiskFolder folder) : IDisposable
{
    private const string LockName = "history.lock";
    private const long JournalBytesPerStep = 4 << 20;
    private const long RowBytesPerStep = 16 << 20;
    private const long MinFreeBytes = 256 << 20;
    private const int MinFreeShare = 20;

    private WholeJournal _journal = new(folder);
    private Filling? _filling;
    private bool _hasMetDamage;

    /// <summary>How far it has read. After a start, that is at first less than the store has.</summary>
    public long ReadPosition => _filling?.Reader.Position ?? 0;

    /// <summary>Fills up to what the journal is known to have committed.</summary>
    /// <returns>That position.</returns>
    public static long CatchUp(DiskFolder folder, Action<long, long> showProgress)
    {
        using var filler = new HistoryFiller(folder);
        long end = CommittedIn(folder);
        long? first = null;
        while (filler.Step(end) is var reached && reached < end)
        {
            first ??= reached;
            showProgress(reached - first.Value, end - first.Value);
        }

        return end;
    }

    /// <summary>A folder of format 1 does not say, and so only its sealed segments count.</summary>
    public static long CommittedIn(DiskFolder folder) =>
        NewestMarker.Read(folder)?.Committed ?? NumberedFiles.Segments.PositionsIn(folder).LastOrDefault();

    /// <param name="end">The end of a committed batch.</param>
    /// <returns>A position that the store has reached.</returns>
    public long Step(long end)
    {
        using var turn = TryTakeTurn();
        if (turn is null)
        {
            Thread.Sleep(20);
            using var store = HistoryStore.TryOpen(folder);
            return store?.Progress.Position ?? 0;
        }

        try
        {
            return Fill(Open(), end);
        }
        catch (Exception e)
        {
            Close();

            // A disk that damages the new store too would otherwise be written for ever.
            if (!Database.IsDamage(e) || _hasMetDamage)
                throw;
            _hasMetDamage = true;
            HistoryStore.MarkDamaged(folder);
            return 0;
        }
    }

    /// <summary>
    /// Moves SQLite's log into the store's file. That syncs the disk, which holds up the journal's syncs.
    /// </summary>
    /// <returns><see cref="ReadPosition"/>.</returns>
    public long Settle()
    {
        _filling?.Database.Execute("PRAGMA wal_checkpoint(PASSIVE)");
        return ReadPosition;
    }

    public void Dispose() => Close();

    private FileStream? TryTakeTurn()
    {
        try
        {
            return new FileStream(folder.PathOf(LockName), FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException e) when (FileFault.IsLocked(e))
        {
            return null;
        }
    }

    // Since the last step, another filler may have gone on, or the store may have been deleted.
    private Filling Open()
    {
        using (var store = HistoryStore.TryOpen(folder))
        {
            if (_filling is not null && store?.Progress == _filling.Progress)
                return _filling;
            Close();
            if (store is not null && !WouldGainByRebuilding(store))
            {
                _filling = new Filling(folder, _journal, store.Progress);
                store.Resume(_filling.Reader);
                return _filling;
            }
        }

        RequireRoom();
        foreach (string name in (string[])["", "-wal", "-shm"])
            folder.Delete(HistoryStore.FileName + name);
        folder.Delete(HistoryStore.DamageMark);
        return _filling = new Filling(folder, _journal, progress: null);
    }

    /// <summary>Whether a gap can be filled now, with no segment lost that the store has read.</summary>
    private bool WouldGainByRebuilding(HistoryStore store)
    {
        var gaps = store.ReadOmissions();
        if (!gaps.Exists(gap => HistoryStore.CanFill(gap, _journal)))
            return false;
        var starts = store.Database.Read(row => row.GetInt64(0), "SELECT position FROM checkpoints");
        var read = starts.Where(start => !gaps.Exists(gap => gap.From == start && gap.To > start));
        return !read.Except(NumberedFiles.Segments.PositionsIn(_journal)).Any();
    }

    private long Fill(Filling filling, long end)
    {
        var (database, reader, writer) = (filling.Database, filling.Reader, filling.Writer);
        RequireRoom();

        // A step stays within a segment, so that each segment's start gets its checkpoint.
        var starts = NumberedFiles.Segments.PositionsIn(_journal);
        long nextStart = starts.FirstOrDefault(start => start > reader.Position, long.MaxValue);
        long stop = Math.Min(Math.Min(end, nextStart), reader.Position + JournalBytesPerStep);

        database.Execute("BEGIN IMMEDIATE");
        SaveCheckpointIfDue(filling, starts);
        while (reader.Position < stop && writer.PendingBytes < RowBytesPerStep)
            reader.Step();
        reader.Pause();
        SaveCheckpointIfDue(filling, starts);
        if (reader.Position > filling.Progress.Position)
            SaveProgress(filling);
        database.Execute("COMMIT");
        return reader.Position;
    }

    private static void SaveCheckpointIfDue(Filling filling, List<long> segmentStarts)
    {
        var reader = filling.Reader;
        if (!segmentStarts.Contains(reader.Position) || reader.Position == filling.LastCheckpoint)
            return;
        using var state = new MemoryStream();
        reader.Save(state);
        long marketUs = reader.Position == 0 ? long.MinValue : reader.MarketUs;
        const string Sql = "INSERT OR IGNORE INTO checkpoints VALUES (?1, ?2, ?3)";
        filling.Database.Write(Sql, reader.Position, marketUs, Packed.From(state));
        filling.LastCheckpoint = reader.Position;
    }

    private void SaveProgress(Filling filling)
    {
        var reader = filling.Reader;
        filling.Writer.Flush(reader.Position);
        long hash = Progress.HashOfFrame(_journal, reader.FramePosition) ?? 0;
        var day = reader.Day ?? default;
        filling.Database.Write(
            "UPDATE progress SET position = ?1, last_frame = ?2, last_frame_hash = ?3, market_us = ?4, day = ?5",
            reader.Position,
            reader.FramePosition,
            hash,
            reader.MarketUs,
            day.DayNumber
        );
        filling.Progress = new Progress(reader.Position, reader.FramePosition, hash, reader.MarketUs, day);
    }

    // The venue stops when the disk is full, and a cache must not be what fills it.
    private void RequireRoom()
    {
        var (total, free) = folder.Space;
        if (free < Math.Min(MinFreeBytes, total / MinFreeShare))
            throw new IOException($"The disk has only {free >> 20} MB left, which are kept for the journal.");
    }

    private void Close()
    {
        _filling?.Dispose();
        _filling = null;
        _journal = new WholeJournal(folder);
    }

    /// <summary>The store, open for writing, with the reader that has come as far.</summary>
    private sealed class Filling : IDisposable
    {
        /// <param name="progress">Null to create the store.</param>
        public Filling(DiskFolder folder, IFolder journal, Progress? progress)
        {
            Progress = progress ?? new Progress(0, 0, 0, 0, default);
            Database = new Database(folder.PathOf(HistoryStore.FileName), SqliteOpenMode.ReadWriteCreate);

            // Only settling syncs, which keeps the file sound through a loss of power. It does so by itself at 256 MB.
            Database.Execute(
                """
                PRAGMA page_size = 8192; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
                PRAGMA wal_autocheckpoint = 32768; PRAGMA journal_size_limit = 8388608; PRAGMA cache_size = -65536
                """
            );
            if (progress is null)
                Database.Execute(
                    $"BEGIN; {HistorySchema.Tables} PRAGMA user_version = {HistorySchema.Version}; COMMIT"
                );
            Writer = new HistoryWriter(Database, Progress.Day, () => Reader!.FramePosition);
            Reader = new HistoryReader(journal, Writer.Write) { SilentUntil = Progress.Position };
        }

        public Database Database { get; }

        public HistoryWriter Writer { get; }

        public HistoryReader Reader { get; }

        public Progress Progress { get; set; }

        public long LastCheckpoint { get; set; } = -1;

        public void Dispose()
        {
            Reader.Dispose();
            Writer.Dispose();
            Database.Dispose();
        }
    }
}
