using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Values;
using HiMtf.Fix.Writing;

namespace HiMtf.Benchmarks;

/// <summary>
/// One FIX session of the load client. It allocates nothing while it runs, so that its pauses are not counted as the
/// venue's.
/// </summary>
internal sealed class LoadSession(string compId, Socket? socket, TlsClient? tls = null) : IDisposable
{
    private readonly SessionIdentity _identity = new(compId, "HIMTF");
    private readonly TimestampFormat _times = new();
    private readonly byte[] _idPrefix = Encoding.ASCII.GetBytes($"{Environment.TickCount64 % 100_000_000}-");
    private readonly byte[] _outbox = GC.AllocateUninitializedArray<byte>(1 << 19);
    private readonly byte[] _inbox = GC.AllocateUninitializedArray<byte>(1 << 19);
    private int _unsentStart;
    private int _unsentEnd;
    private int _held;
    private long _nowUs = TimeProvider.System.NowUs();

    public string CompId => compId;

    public long SeqNum { get; private set; }

    /// <summary>The id of the last order.</summary>
    public long LastOrder { get; private set; }

    public long Rejects { get; private set; }

    /// <summary>Every message received, answer or not.</summary>
    public long Messages { get; private set; }

    /// <inheritdoc cref="TlsClient.WorkUs"/>
    public double TlsWorkUs => tls?.WorkUs ?? 0;

    public bool HasRoom => _unsentEnd < _outbox.Length - 1024;

    public ReadOnlySpan<byte> Unsent => _outbox.AsSpan(_unsentStart.._unsentEnd);

    public static LoadSession LogOn(string compId, int port, X509Certificate2? trusted)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.Connect(IPAddress.Loopback, port);
        var tls = trusted is null ? null : new TlsClient(socket, trusted);
        socket.Blocking = false;
        var session = new LoadSession(compId, socket, tls);
        session.Ask(MsgType.Logon, "98=0|108=600|141=Y|");
        return session;
    }

    /// <summary>Sends any message, and waits until something comes back.</summary>
    public void Ask(MsgType type, string fields)
    {
        long before = Messages;
        long deadline = Environment.TickCount64 + 60_000;
        Send(type, fields);
        while (Messages == before)
        {
            Flush();
            Receive();
            if (Environment.TickCount64 > deadline)
                throw new TimeoutException($"{compId} got no answer to its {type}.");
        }
    }

    public void Send(MsgType type, string fields)
    {
        SetTime(TimeProvider.System.NowUs());
        var writer = Begin(type);
        writer.AddFields(Encoding.ASCII.GetBytes(fields.Replace('|', '\u0001')));
        _unsentEnd += writer.End();
    }

    /// <summary>Sends prepared fields, after a fresh id unless <paramref name="idTag"/> is 0.</summary>
    public void Send(MsgType type, int idTag, ReadOnlySpan<byte> fields)
    {
        if (type == MsgType.Logon)
            SeqNum = 0;
        var writer = Begin(type);
        if (idTag != 0)
            writer.Add(idTag, _idPrefix, SeqNum);
        writer.AddFields(fields);
        _unsentEnd += writer.End();
    }

    public void SetTime(long nowUs) => _nowUs = nowUs;

    public void Order(ReadOnlySpan<byte> isin, char side, long priceUnits)
    {
        var writer = BeginOrder(MsgType.NewOrderSingle, isin, side);
        writer.AddFields("38=100\u000140=2\u000159=0\u0001528=A\u0001"u8);
        writer.AddDecimal(Tag.Price, priceUnits);
        LastOrder = SeqNum;
        _unsentEnd += writer.End();
    }

    /// <summary>An order with a ClOrdID and other fields of the caller's.</summary>
    public void Order(ReadOnlySpan<byte> isin, char side, ReadOnlySpan<byte> clOrdId, ReadOnlySpan<byte> fields)
    {
        var writer = Begin(MsgType.NewOrderSingle);
        writer.Add(Tag.ClOrdID, clOrdId);
        writer.AddFields(fields);
        FixFields.AddInstrument(ref writer, isin, default);
        writer.Add(Tag.Side, side);
        writer.Add(Tag.TransactTime, _times, _nowUs);
        _unsentEnd += writer.End();
    }

    public void Cancel(ReadOnlySpan<byte> isin, char side, long order)
    {
        var writer = BeginOrder(MsgType.OrderCancelRequest, isin, side);
        writer.Add(Tag.OrigClOrdID, _idPrefix, order);
        _unsentEnd += writer.End();
    }

    public void Quote(ReadOnlySpan<byte> isin, long bidUnits, long offerUnits)
    {
        var writer = Begin(MsgType.Quote);
        writer.Add(Tag.QuoteID, _idPrefix, SeqNum);
        FixFields.AddInstrument(ref writer, isin, default);
        writer.AddDecimal(Tag.BidPx, bidUnits);
        writer.AddDecimal(Tag.OfferPx, offerUnits);
        writer.AddFields("134=500\u0001135=500\u0001"u8);
        _unsentEnd += writer.End();
    }

    public void Flush()
    {
        if (Unsent.IsEmpty)
            return;
        var error = SocketError.Success;
        if (tls is null)
        {
            _unsentStart += socket!.Send(Unsent, SocketFlags.None, out error);
        }
        else
        {
            tls.Write(Unsent);
            _unsentStart = _unsentEnd;
        }

        if (error is not (SocketError.Success or SocketError.WouldBlock))
            throw new SocketException((int)error);
        if (Unsent.IsEmpty)
        {
            _unsentStart = 0;
            _unsentEnd = 0;
        }
    }

    /// <returns>How many requests have been answered. A fill answers none.</returns>
    public int Receive()
    {
        if (!TryRead(out int count))
            return 0;
        if (count == 0)
            throw new IOException($"{compId} was disconnected.");

        int answers = 0;
        var rest = _inbox.AsSpan(0, _held + count);
        while (true)
        {
            int length = FrameLength(rest, out int bodyStart);
            if (length <= 0)
                break;
            if (IsAnswer(rest[bodyStart..length]))
                answers++;
            rest = rest[length..];
            Messages++;
        }

        rest.CopyTo(_inbox);
        _held = rest.Length;
        return answers;
    }

    /// <summary>
    /// Throws away a little of what has arrived, for a session whose reading must not delay the client.
    /// </summary>
    public int Discard() => socket!.Receive(_inbox.AsSpan(0, 16_384), SocketFlags.None, out _);

    public void Dispose()
    {
        tls?.Dispose();
        socket?.Dispose();
    }

    /// <summary>Trusts BodyLength, and checks nothing else. Zero if the frame is not all there.</summary>
    public static int FrameLength(ReadOnlySpan<byte> bytes, out int bodyStart)
    {
        int length = 0;
        bodyStart = "8=FIX.4.4|9=".Length;
        while (bodyStart < bytes.Length)
        {
            byte digit = bytes[bodyStart];
            bodyStart++;
            if (digit == FixFramer.Soh)
                break;
            length = (length * 10) + digit - '0';
        }

        length += bodyStart + FixFramer.TrailerLength;
        return length <= bytes.Length ? length : 0;
    }

    // False if nothing has arrived.
    private bool TryRead(out int count)
    {
        if (tls is null)
        {
            count = socket!.Receive(_inbox.AsSpan(_held), SocketFlags.None, out var error);
            return error != SocketError.WouldBlock;
        }

        return tls.TryRead(_inbox.AsSpan(_held), out count);
    }

    private bool IsAnswer(ReadOnlySpan<byte> body)
    {
        if (body.StartsWith("35=8\u0001"u8))
        {
            byte type = body[body.IndexOf("\u0001150="u8) + 5];
            if (type == '8')
                Rejects++;
            return type is not ((byte)'F' or (byte)'C');
        }

        if (body[3] is (byte)'3' or (byte)'5' or (byte)'j')
            throw new IOException($"{compId} was refused: {Encoding.ASCII.GetString(body).Replace('\u0001', '|')}");
        bool isQuoteStatus = body.StartsWith("35=AI\u0001"u8);
        bool isCancelReject = body[3] == '9';
        bool isQuoteReject = isQuoteStatus && body.IndexOf("\u0001297=5"u8) >= 0;
        if (isCancelReject || isQuoteReject)
            Rejects++;
        return isCancelReject || isQuoteStatus;
    }

    private FieldWriter Begin(MsgType type)
    {
        var writer = new FieldWriter(_outbox.AsSpan(_unsentEnd));
        _identity.Begin(ref writer, type, new Header(++SeqNum, _nowUs), _times);
        return writer;
    }

    private FieldWriter BeginOrder(MsgType type, scoped ReadOnlySpan<byte> isin, char side)
    {
        var writer = Begin(type);
        writer.Add(Tag.ClOrdID, _idPrefix, SeqNum);
        FixFields.AddInstrument(ref writer, isin, default);
        writer.Add(Tag.Side, side);
        writer.Add(Tag.TransactTime, _times, _nowUs);
        return writer;
    }
}
