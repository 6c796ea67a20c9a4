using System.Threading.Tasks.Sources;

namespace HiMtf.Engine.Platform;

internal enum DrainResult
{
    /// <summary>All that was written has left.</summary>
    Drained,

    /// <summary>The link had no room for some of it.</summary>
    Blocked,
    Closed,
}

/// <summary>
/// The stream under an SslStream. A read waits until the socket thread feeds it, and a write goes to memory until that
/// thread drains it. So only that thread ever touches the link.
/// </summary>
internal sealed class TlsTransport(ILink link) : Stream, IValueTaskSource<int>
{
    private const int MaxUnsentBytes = 1 << 20;

    // Only the handshake ever contends for this.
    private readonly Lock _gate = new();
    private readonly MemoryStream _unsent = new();
    private ManualResetValueTaskSourceCore<int> _read;
    private Memory<byte> _readInto;
    private int _sent;
    private bool _isClosed;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Completes the waiting read, if there is one and the link has bytes for it or has ended.</summary>
    /// <param name="inline">Whether what awaits the read goes on in this thread.</param>
    public bool Feed(bool inline)
    {
        int count;
        lock (_gate)
        {
            if (_readInto.IsEmpty)
                return false;
            count = _isClosed ? ILink.Closed : link.Receive(_readInto.Span);
            if (count == 0)
                return false;
            _readInto = default;
        }

        _read.RunContinuationsAsynchronously = !inline;
        _read.SetResult(Math.Max(0, count));
        return true;
    }

    /// <summary>Offers the link all that has been written.</summary>
    public DrainResult Drain()
    {
        lock (_gate)
        {
            var waiting = _unsent.GetBuffer().AsSpan(_sent..(int)_unsent.Length);
            int count = waiting.IsEmpty ? 0 : link.Send(waiting);
            if (count == ILink.Closed)
                return DrainResult.Closed;
            _sent += count;
            if (_sent < _unsent.Length)
                return DrainResult.Blocked;

            _sent = 0;
            _unsent.SetLength(0);
            return DrainResult.Drained;
        }
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        lock (_gate)
        {
            if (buffer.IsEmpty || _isClosed)
                return ValueTask.FromResult(0);
            _read.Reset();
            _readInto = buffer;
            return new ValueTask<int>(this, _read.Version);
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        lock (_gate)
        {
            if (_unsent.Length >= MaxUnsentBytes)
                throw new IOException("The peer is not reading.");
            _unsent.Write(buffer);
        }
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        Write(buffer.Span);
        return ValueTask.CompletedTask;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override Task FlushAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    int IValueTaskSource<int>.GetResult(short token) => _read.GetResult(token);

    ValueTaskSourceStatus IValueTaskSource<int>.GetStatus(short token) => _read.GetStatus(token);

    void IValueTaskSource<int>.OnCompleted(
        Action<object?> continuation,
        object? state,
        short token,
        ValueTaskSourceOnCompletedFlags flags
    ) => _read.OnCompleted(continuation, state, token, flags);

    protected override void Dispose(bool disposing)
    {
        lock (_gate)
        {
            if (_isClosed)
                return;
            _isClosed = true;
        }

        link.Dispose();
        Feed(inline: false);
        base.Dispose(disposing);
    }
}
