using HiMtf.Engine.Platform;
using Microsoft.AspNetCore.Connections;

namespace HiMtf.Gateway.Admin;

/// <summary>
/// Bounds the connections to the admin port. At the limit an old one gives way to the new, so that connections which
/// send nothing cannot keep the kill switch or a health check out.
/// </summary>
internal sealed class AdminConnections
{
    public const int MaxConnections = 256;

    private readonly int _most = Math.Min(MaxConnections, Descriptors.ForAdmin);
    private readonly Lock _lock = new();

    // Oldest first.
    private readonly List<Entry> _open = [];

    /// <summary>Kestrel's middleware for each connection.</summary>
    public async Task ServeAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        var entry = new Entry(connection);
        connection.Features.Set(entry);
        var displaced = Admit(entry);
        displaced?.Connection.Abort(new ConnectionAbortedException("It gave way to a newer connection."));
        try
        {
            await next(connection);
        }
        finally
        {
            lock (_lock)
                _open.Remove(entry);
        }
    }

    /// <summary>Runs a call that has shown a valid token. Its connection is then among the last to give way.</summary>
    public static async Task RunAuthorizedAsync(HttpContext http, RequestDelegate call)
    {
        var entry = http.Features.Get<Entry>();
        entry?.Standing = Standing.InCall;
        try
        {
            await call(http);
        }
        finally
        {
            entry?.Standing = Standing.HasCalled;
        }
    }

    /// <returns>The connection that is to give way, if any.</returns>
    private Entry? Admit(Entry entry)
    {
        lock (_lock)
        {
            var oldest = _open.Count < _most ? null : _open.MinBy(open => open.Standing);
            if (oldest is not null)
                _open.Remove(oldest);
            _open.Add(entry);
            return oldest;
        }
    }

    private enum Standing
    {
        Unknown,
        HasCalled,
        InCall,
    }

    private sealed class Entry(ConnectionContext connection)
    {
        public ConnectionContext Connection => connection;

        public Standing Standing { get; set; }
    }
}
