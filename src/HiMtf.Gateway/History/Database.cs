using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace HiMtf.Gateway.History;

/// <summary>A connection to the history's file. A statement's parameters are ?1, ?2 and so on.</summary>
internal sealed class Database : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, sqlite3_stmt> _statements = new(ReferenceEqualityComparer.Instance);

    public Database(string path, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(path),
            Mode = mode,
            Pooling = false,
        };
        _connection = new SqliteConnection(settings.ConnectionString);
        _connection.Open();
    }

    public static bool IsDamage(Exception fault) =>
        fault is InvalidDataException or SqliteException { SqliteErrorCode: raw.SQLITE_CORRUPT or raw.SQLITE_NOTADB };

    public void Execute(string sql)
    {
        using var command = CommandFor(sql, []);
        command.ExecuteNonQuery();
    }

    /// <summary>
    /// Runs a constant statement, which stays prepared. A command would look up each parameter's name.
    /// </summary>
    public void Write(string sql, params ReadOnlySpan<object?> values)
    {
        if (!_statements.TryGetValue(sql, out var statement))
        {
            Check(raw.sqlite3_prepare_v2(_connection.Handle, sql, out statement));
            _statements[sql] = statement;
        }

        for (int index = 0; index < values.Length; index++)
            Check(Bind(statement, index + 1, values[index]));
        raw.sqlite3_step(statement);
        Check(raw.sqlite3_reset(statement));
    }

    public IEnumerable<T> Read<T>(Func<SqliteDataReader, T> rowOf, string sql, params object?[] values)
    {
        using var command = CommandFor(sql, values);
        using var rows = command.ExecuteReader();
        while (rows.Read())
            yield return rowOf(rows);
    }

    public void Dispose()
    {
        foreach (var statement in _statements.Values)
            statement.Dispose();
        _connection.Dispose();
    }

    private static int Bind(sqlite3_stmt statement, int index, object? value) =>
        value switch
        {
            long number => raw.sqlite3_bind_int64(statement, index, number),
            int number => raw.sqlite3_bind_int64(statement, index, number),
            bool flag => raw.sqlite3_bind_int64(statement, index, flag ? 1 : 0),
            string text => raw.sqlite3_bind_text(statement, index, text),
            byte[] bytes => raw.sqlite3_bind_blob(statement, index, bytes),
            _ => throw new ArgumentException($"A column cannot hold {value}.", nameof(value)),
        };

    private SqliteCommand CommandFor(string sql, object?[] values)
    {
        var command = _connection.CreateCommand();

        // A command knows parameters only by name, and ?3 alone would give it two that have none.
        command.CommandText = sql.Replace('?', '$');
        foreach (var (index, value) in values.Index())
            command.Parameters.AddWithValue($"${index + 1}", value ?? DBNull.Value);
        return command;
    }

    private void Check(int result) => SqliteException.ThrowExceptionForRC(result, _connection.Handle);
}
