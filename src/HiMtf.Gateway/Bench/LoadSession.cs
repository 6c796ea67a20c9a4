using System.Diagnostics;
using System.Security.Cryptography;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;

namespace HiMtf.Gateway.Bench;

/// <summary>
/// One FIX session of the load client. It allocates nothing while it runs, so that its pauses are not counted as the
/// venue's. Each request's id ends in its MsgSeqNum, by which any answer names it.
/// </summary>
internal sealed class LoadSession(string compId, ILoadLink? link, string venueCompId = "HIMTF") : IDisposable
{
    private const int BufferLength = 1 << 19;
    private const int MaxRequestLength = 1024;

    private readonly SessionIdentity _identity = new(compId, venueCompId);
    private readonly TimestampFormat _times = new();
    private readonly byte[] _outbox = new byte[BufferLength];
    private readonly byte[] _inbox = new byte[BufferLength];
    private int _unsentStart;
    private int _unsentEnd;
    private int _held;
    private long _nowUs = TimeProvider.System.NowUs();

    public string CompId => compId;

    public ILoadLink Link => link!;

    /// <summary>It stands before the number in each id, so that no other run's order passes for one of these.</summary>
    public byte[] IdMark { get; } = Frames.BytesOf(RandomNumberGenerator.GetHexString(7) + "-");

    public long SeqNum { get; private set; }

    public long Orders { get; private set; }

    /// <summary>The number of the last order.</summary>
    public long LastOrder { get; private set; }

    /// <summary>Every message received, answer or not.</summary>
    public long Messages { get; private set; }

    public bool IsLoggedOn { get; private set; }

    /// <summary>What the first refusal said.</summary>
    public string? FirstRefusal { get; private set; }

    /// <summary>The <see cref="Stopwatch"/> timestamp of the last read that got anything.</summary>
    public long ReadAt { get; private set; }

    public bool HasRoom => _unsentEnd < BufferLength - MaxRequestLength;

    public ReadOnlySpan<byte> Unsent => _outbox.AsSpan(_unsentStart.._unsentEnd);

    /// <exception cref="IOException">It was refused, or got no answer.</exception>
    public void LogOn(int heartbeatSeconds, TimeSpan timeout, byte[]? password = null)
    {
        byte[] credentials = password is null ? [] : [.. "554="u8, .. password, FixFramer.Soh];
        Send(MsgType.Logon, idTag: 0, [.. Frames.BytesOf($"98=0|108={heartbeatSeconds}|141=Y|"), .. credentials]);
        Await(() => IsLoggedOn, timeout);
    }

    /// <summary>Waits a moment for the answer, and does without it.</summary>
    public void LogOut()
    {
        try
        {
            Send(MsgType.Logout, "");
            Await(() => !IsLoggedOn, TimeSpan.FromSeconds(1));
        }
        catch (IOException)
        {
            // The answer, too, ends the session this way.
        }
    }

    public void Await(Func<bool> isDone, TimeSpan timeout)
    {
        long start = Stopwatch.GetTimestamp();
        while (!isDone())
        {
            Flush();
            Receive();
            Thread.Yield();
            if (Stopwatch.GetElapsedTime(start) > timeout)
                throw new IOException($"there was no answer in {timeout.TotalSeconds} s");
        }
    }

    public void SetTime(long nowUs) => _nowUs = nowUs;

    /// <param name="fields">With | for SOH.</param>
    public void Send(MsgType type, string fields)
    {
        SetTime(TimeProvider.System.NowUs());
        Send(type, idTag: 0, Frames.BytesOf(fields));
    }

    /// <summary>Sends prepared fields, after a fresh id unless <paramref name="idTag"/> is 0.</summary>
    public void Send(MsgType type, int idTag, ReadOnlySpan<byte> fields)
    {
        if (type == MsgType.Logon)
            SeqNum = 0;
        var writer = Begin(type);
        if (idTag != 0)
            writer.Add(idTag, IdMark, SeqNum);
        writer.AddFields(fields);
        End(ref writer);
    }

    /// <summary>A day order for 100.</summary>
    public void Order(ReadOnlySpan<byte> isin, char side, long priceUnits)
    {
        var writer = BeginRequest(MsgType.NewOrderSingle, IdMark, isin, side);
        writer.AddFields("38=100\u000140=2\u000159=0\u0001528=A\u0001"u8);
        writer.AddDecimal(Tag.Price, priceUnits);
        LastOrder = SeqNum;
        Orders++;
        End(ref writer);
    }

    public FieldWriter Begin(MsgType type)
    {
        var writer = new FieldWriter(_outbox.AsSpan(_unsentEnd));
        _identity.Begin(ref writer, type, new Header(++SeqNum, _nowUs), _times);
        return writer;
    }

    /// <param name="idStart">It must end in <see cref="IdMark"/>.</param>
    public FieldWriter BeginRequest(MsgType type, byte[] idStart, scoped ReadOnlySpan<byte> isin, char side)
    {
        var writer = Begin(type);
        writer.Add(Tag.ClOrdID, idStart, SeqNum);
        FixFields.AddInstrument(ref writer, isin, default);
        writer.Add(Tag.Side, side);
        writer.Add(Tag.TransactTime, _times, _nowUs);
        return writer;
    }

    public void End(scoped ref FieldWriter writer) => _unsentEnd += writer.End();

    public void Flush()
    {
        if (Unsent.IsEmpty)
            return;
        _unsentStart += Link.Send(Unsent);
        if (Unsent.IsEmpty)
        {
            _unsentStart = 0;
            _unsentEnd = 0;
        }
    }

    /// <param name="onReport">Gets the number of the request that a message names, and whether it is refused.</param>
    public void Receive(Action<long, bool>? onReport = null)
    {
        int count = Link.Receive(_inbox.AsSpan(_held));
        if (count == 0)
            return;

        ReadAt = Stopwatch.GetTimestamp();
        var rest = _inbox.AsSpan(0, _held + count);
        while (Frames.TryTake(ref rest, out var fields))
        {
            Messages++;
            Read(fields, onReport);
        }

        rest.CopyTo(_inbox);
        _held = rest.Length;
    }

    public void Dispose() => link?.Dispose();

    private static long NumberOf(ReadOnlySpan<byte> text) =>
        FixNumber.TryParseWhole(text, out long number) ? number : 0;

    private static string ReasonIn(ReadOnlySpan<byte> fields) =>
        Frames.TextOf(Glance.ValueAfter("\u000158="u8, fields) is { IsEmpty: false } text ? text : fields);

    private void Read(ReadOnlySpan<byte> fields, Action<long, bool>? onReport)
    {
        switch (MsgTypes.Parse(Glance.ValueAfter("\u000135="u8, fields)))
        {
            // PendingNew says only that an answer will come.
            case MsgType.ExecutionReport when Glance.ValueAfter("\u0001150="u8, fields) is [not (byte)'A' and var type]:
                Report(NumberIn("\u000111="u8, fields), isRefusal: type == '8', fields);
                break;
            case MsgType.OrderCancelReject:
                Report(NumberIn("\u000111="u8, fields), isRefusal: true, fields);
                break;
            case MsgType.QuoteStatusReport:
                Report(
                    NumberIn("\u0001117="u8, fields),
                    Glance.ValueAfter("\u0001297="u8, fields) is [(byte)'5'],
                    fields
                );
                break;
            case MsgType.Reject or MsgType.BusinessMessageReject:
                long byId = NumberIn("\u0001379="u8, fields);
                Report(byId > 0 ? byId : NumberOf(Glance.ValueAfter("\u000145="u8, fields)), isRefusal: true, fields);
                break;
            case MsgType.TestRequest when HasRoom:
                Send(MsgType.Heartbeat, idTag: 0, [.. "112="u8, .. TestIdIn(fields), FixFramer.Soh]);
                break;
            case MsgType.Logon:
                IsLoggedOn = true;
                break;
            case MsgType.Logout:
                IsLoggedOn = false;
                throw new IOException($"the acceptor sent a Logout: {ReasonIn(fields)}");
            case MsgType.ResendRequest:
                throw new IOException("the acceptor asked for a resend, although the Logon reset the numbers");
        }

        void Report(long number, bool isRefusal, ReadOnlySpan<byte> message)
        {
            if (isRefusal)
                FirstRefusal ??= ReasonIn(message);
            onReport?.Invoke(number, isRefusal);
        }

        static ReadOnlySpan<byte> TestIdIn(ReadOnlySpan<byte> message)
        {
            var id = Glance.ValueAfter("\u0001112="u8, message);
            return id[..Math.Min(id.Length, MaxRequestLength / 2)];
        }
    }

    /// <returns>Zero unless the id is one of this session's.</returns>
    private long NumberIn(ReadOnlySpan<byte> lead, ReadOnlySpan<byte> fields)
    {
        var id = Glance.ValueAfter(lead, fields);
        int numberStart = id.LastIndexOf((byte)'-') + 1;
        return id[..numberStart].EndsWith(IdMark) ? NumberOf(id[numberStart..]) : 0;
    }
}
