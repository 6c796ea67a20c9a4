using HiMtf.Gateway.Records;
using HiMtf.Journal.Storage;
using Microsoft.Data.Sqlite;

namespace HiMtf.Gateway.History;

/// <summary>
/// The history as it stood when it was opened, for reading. It is a cache: <see cref="HistoryFiller"/> can always
/// build it again from the journal and the archive.
/// </summary>
internal sealed class HistoryStore : IDisposable
{
    public const string FileName = "history.sqlite";

    /// <summary>Whoever meets damage leaves this file, and the filler then starts afresh.</summary>
    public const string DamageMark = "history-damaged";

    private HistoryStore(Database database, Progress progress) => (Database, Progress) = (database, progress);

    public Database Database { get; }

    public Progress Progress { get; }

    /// <returns>Null if there is none, or it is damaged, of another version or of another journal.</returns>
    public static HistoryStore? TryOpen(DiskFolder folder)
    {
        if (!File.Exists(folder.PathOf(FileName)) || File.Exists(folder.PathOf(DamageMark)))
            return null;
        Database? database = null;
        try
        {
            database = new Database(folder.PathOf(FileName), SqliteOpenMode.ReadOnly);
            database.Execute("BEGIN");
            if (ReadProgress(database) is { } progress && progress.Matches(folder))
                return new HistoryStore(database, progress);
        }
        catch (SqliteException e) when (Database.IsDamage(e) || !File.Exists(folder.PathOf(FileName)))
        {
            // It is as good as none.
        }
        catch
        {
            database?.Dispose();
            throw;
        }

        database?.Dispose();
        return null;
    }

    public static void MarkDamaged(DiskFolder folder) => folder.OpenToWrite(DamageMark).Dispose();

    public List<Omission> ReadOmissions() =>
        [
            .. Database.Read(
                row => new Omission(
                    row.GetInt64(0),
                    row.GetInt64(1),
                    row.GetInt64(2),
                    row.GetInt64(3),
                    row.GetString(4)
                ),
                "SELECT * FROM omissions ORDER BY rowid"
            ),
        ];

    /// <param name="reached">Is told, after each block, the position before which all rows have been written.</param>
    public void CopyRows(RecordTable table, ExportFilter filter, TextWriter output, Action<long>? reached = null)
    {
        const string Sql = """
            SELECT end_position, content FROM blocks
            WHERE id IN (SELECT id FROM blocks WHERE record = ?1 AND last_us >= ?2 AND first_us < ?3) ORDER BY id
            """;
        using var rows = new MemoryStream();
        foreach (var (end, content) in Database.Read(BlockOf, Sql, table.Name, filter.FromUs, filter.UntilUs))
        {
            Packed.Unpack(content, rows);
            RowBlock.Copy(rows, filter, output);
            reached?.Invoke(end);
        }

        static (long, byte[]) BlockOf(SqliteDataReader row) => (row.GetInt64(0), row.GetFieldValue<byte[]>(1));
    }

    /// <returns>The firm's name as it was first listed; or null if it never was.</returns>
    public string? FindFirm(string name) =>
        Database
            .Read(row => row.GetString(0), "SELECT name FROM firms")
            .FirstOrDefault(each => each.Equals(name, StringComparison.OrdinalIgnoreCase));

    public bool HasInstrument(string isin) =>
        Database.Read(_ => true, "SELECT 1 FROM instruments WHERE isin = ?1", isin).Any();

    /// <summary>
    /// Sets a reader that has not begun to the last checkpoint before a market time, if there is one.
    /// </summary>
    public void Resume(HistoryReader reader, long beforeUs = long.MaxValue)
    {
        const string Sql = "SELECT state FROM checkpoints WHERE market_us < ?1 ORDER BY position DESC LIMIT 1";
        foreach (byte[] packed in Database.Read(row => row.GetFieldValue<byte[]>(0), Sql, beforeUs))
        {
            using var state = new MemoryStream();
            Packed.Unpack(packed, state);
            reader.Load(state);
        }
    }

    /// <summary>Whether a segment that was missing when the store was filled can be read now.</summary>
    public static bool CanFill(Omission gap, IFolder journal) =>
        NumberedFiles.Segments.PositionsIn(journal).Exists(start => start >= gap.From && start < gap.To);

    public void Dispose() => Database.Dispose();

    private static Progress? ReadProgress(Database database)
    {
        if (database.Read(row => row.GetInt32(0), "PRAGMA user_version").Single() != HistorySchema.Version)
            return null;
        return database.Read(ProgressOf, "SELECT * FROM progress").FirstOrDefault();

        static Progress ProgressOf(SqliteDataReader row) =>
            new(
                row.GetInt64(0),
                row.GetInt64(1),
                row.GetInt64(2),
                row.GetInt64(3),
                DateOnly.FromDayNumber(row.GetInt32(4))
            );
    }
}
