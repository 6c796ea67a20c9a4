using System.Diagnostics;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>The load client's end of TLS. It times its own work, so that the venue is not charged for that.</summary>
internal sealed class TlsClient : ILoadLink
{
    private readonly Socket _socket;
    private readonly Records _records;
    private readonly SslStream _tls;
    private long _workTicks;

    public TlsClient(Socket socket, X509Certificate2 trusted)
    {
        _socket = socket;
        _records = new Records(socket);
        _tls = new SslStream(_records, leaveInnerStreamOpen: false, (_, shown, _, _) => trusted.Equals(shown));
        _tls.AuthenticateAsClient("localhost");
        socket.Blocking = false;
    }

    /// <summary>The time spent sealing and opening records, less that in the socket's own calls.</summary>
    public double WorkUs => Stopwatch.GetElapsedTime(0, _workTicks).TotalMicroseconds;

    public int Send(ReadOnlySpan<byte> bytes)
    {
        long start = Stopwatch.GetTimestamp() - _records.SocketTicks;
        _tls.Write(bytes);
        _workTicks += Stopwatch.GetTimestamp() - _records.SocketTicks - start;
        return bytes.Length;
    }

    public int Receive(Span<byte> buffer)
    {
        if (!_records.TryFill())
            return 0;
        long start = Stopwatch.GetTimestamp() - _records.SocketTicks;
        int count = _tls.Read(buffer);
        _workTicks += Stopwatch.GetTimestamp() - _records.SocketTicks - start;
        return count;
    }

    public void Dispose()
    {
        _tls.Dispose();
        _socket.Dispose();
    }

    /// <summary>Polls the socket as a plain session does, and hands over one record at a time.</summary>
    private sealed class Records(Socket socket) : MemoryStream
    {
        private const int HeaderLength = 5;

        private readonly byte[] _received = new byte[1 << 18];
        private int _start;
        private int _end;
        private int _leftOfRecord;

        public long SocketTicks { get; private set; }

        private bool HasRecord => _end - _start >= HeaderLength && _end - _start >= RecordLength;

        private int RecordLength => HeaderLength + (_received[_start + 3] << 8) + _received[_start + 4];

        /// <returns>Whether a whole record is there.</returns>
        public bool TryFill()
        {
            if (HasRecord)
                return true;
            _received.AsSpan(_start.._end).CopyTo(_received);
            _end -= _start;
            _start = 0;
            int count = socket.Receive(_received.AsSpan(_end), SocketFlags.None, out var error);
            if (count == 0 && error != SocketError.WouldBlock)
                throw new IOException("The venue closed the connection.");
            _end += count;
            return HasRecord;
        }

        public override int Read(Span<byte> buffer)
        {
            if (_leftOfRecord == 0)
                AwaitRecord();
            int count = Math.Min(buffer.Length, _leftOfRecord);
            _received.AsSpan(_start, count).CopyTo(buffer);
            _start += count;
            _leftOfRecord -= count;
            return count;
        }

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            long start = Stopwatch.GetTimestamp();
            while (!buffer.IsEmpty)
            {
                buffer = buffer[socket.Send(buffer, SocketFlags.None, out var error)..];
                if (error is not (SocketError.Success or SocketError.WouldBlock))
                    throw new SocketException((int)error);
            }

            SocketTicks += Stopwatch.GetTimestamp() - start;
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

        private void AwaitRecord()
        {
            long start = Stopwatch.GetTimestamp();
            while (!TryFill()) { }
            _leftOfRecord = RecordLength;
            SocketTicks += Stopwatch.GetTimestamp() - start;
        }
    }
}
