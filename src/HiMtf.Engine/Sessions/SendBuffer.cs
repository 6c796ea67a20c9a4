using System.Buffers;

namespace HiMtf.Engine.Sessions;

/// <summary>Encoded messages on their way to a socket.</summary>
internal sealed class SendBuffer : IDisposable
{
    public const int Capacity = 256 * 1024;

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(Capacity);
    private int _start;
    private int _end;

    public bool IsEmpty => _start == _end;

    public Span<byte> Free => _buffer.AsSpan(_end);

    public ReadOnlySpan<byte> Unsent => _buffer.AsSpan(_start, _end - _start);

    public void Advance(int count) => _end += count;

    public void Consume(int count)
    {
        _start += count;
        if (_start != _end)
            return;
        _start = 0;
        _end = 0;
    }

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(_buffer);
        _buffer = [];
    }
}
