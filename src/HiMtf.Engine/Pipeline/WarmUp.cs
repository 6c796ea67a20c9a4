using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime;
using System.Text;
using HiMtf.Engine.Connections;
using HiMtf.Engine.Control;
using HiMtf.Engine.MarketData;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// Trades on a throwaway venue until the JIT has optimised the order path, so that a member's first order is as quick
/// as its millionth. It uses real sockets and files, because the JIT tunes the code to the types that it sees.
/// </summary>
internal sealed class WarmUp(Socket socket)
{
    private const string Isin = "XS0000000017";
    private const string EarlyIsin = "XS0000000025";

    // Enough steps of a close for the JIT to optimise them.
    private const int ExpiringOrders = 60_000;

    private const int QuietMs = 200;
    private const int MaxMs = 5_000;

    private readonly SessionIdentity _identity = new("WARMUP", "VENUE");
    private readonly TimestampFormat _times = new();
    private readonly byte[] _buffer = new byte[1 << 17];
    private int _length;
    private long _seqNum;

    public static async Task RunAsync(Rulebook rulebook)
    {
        var folder = Directory.CreateTempSubdirectory("himtf-warm-up-");
        try
        {
            var host = new LocalOptions(folder.FullName, new IPEndPoint(IPAddress.Loopback, 0))
            {
                Durability = Durability.Os,
                Threads = ThreadLayout.Inline,
                Idle = IdleMode.Sleep,
            };
            long tradingUs = RomeTime.ToUs(new DateTime(2026, 10, 14, 12, 0, 0));
            using var venue = new LocalVenue(host, new VenueOptions { CompId = "VENUE", MarketStartUs = tradingUs });
            await venue.Control.StartAsync(ConfigFor(rulebook.Tables, hasRiskLimits: rulebook.RiskLimits is not null));
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
            {
                NoDelay = true,
                ReceiveTimeout = MaxMs,
            };
            socket.Connect(venue.EndPoint);
            var member = new WarmUp(socket);
            member.Add(MsgType.Logon, "98=0|108=0|");
            member.TradeUntilOptimised();
            member.RestOrdersUntilClose();
            await venue.Control.MakeAsync(new MoveClock(tradingUs + (60 * RomeTime.UsPerMinute)), Actor.Venue);
            member.AwaitExpiries();
            member.TradeUntilOptimised();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>
    /// Moves what the start has made to the oldest generation. The first two collections of the day would otherwise
    /// do it, and stop every thread for as long as it takes to copy the rulebook.
    /// </summary>
    public static void AgeTheHeap()
    {
        for (int generation = 0; generation < GC.MaxGeneration; generation++)
            GC.Collect(generation);
    }

    private static VenueConfig ConfigFor(RuleTables tables, bool hasRiskLimits)
    {
        var listing = new Listing(Isin, "WARM-UP", Segment.HiCert, 100)
        {
            Start = new(9, 5),
            End = new(17, 30),
            Specialist = "FIRM",
            Class = CertificateClass.Investment,
        };
        Membership[] members = [new("WARMUP", "FIRM", Role.Specialist) { Tps = 0 }, new("COPY", "FIRM", Role.DropCopy)];
        Listing[] listings = [listing, listing with { Isin = EarlyIsin, End = new(12, 30) }];
        var rulebook = new Rulebook(listings, members, [], tables, new MarketSettings())
        {
            RiskLimits = hasRiskLimits ? LimitsOutOfReach() : null,
        };
        return new VenueConfig(
            rulebook,
            members.ToDictionary(member => member.CompId, member => new SessionProfile(member.CompId))
        );
    }

    private static RiskLimit[] LimitsOutOfReach() =>
        [
            .. from scope in (RiskScopeName[])[new("FIRM"), new("FIRM", Account: "ACCOUNT")]
            from measure in Enum.GetValues<RiskMeasure>()
            where measure != RiskMeasure.Restricted
            select new RiskLimit(scope, measure, measure.MaxValue(), BreachAction.Reject),
        ];

    private void RestOrdersUntilClose()
    {
        const int OrdersPerExchange = 200;
        const string Terms = $"55={EarlyIsin}|60=20261014-10:00:00.000|38=1|40=2|54=1|44=100|";
        for (int count = 1; count <= ExpiringOrders; count++)
        {
            Add(MsgType.NewOrderSingle, $"11=rest-{count}|{Terms}");
            if (count % OrdersPerExchange == 0)
                Exchange();
        }
    }

    private void AwaitExpiries()
    {
        byte[] lastId = Encoding.ASCII.GetBytes($"11=rest-{ExpiringOrders}\u0001");
        ReceiveUntil(lastId);
    }

    private void TradeUntilOptimised()
    {
        var total = Stopwatch.StartNew();
        var quiet = Stopwatch.StartNew();
        long lastCompiled = 0;
        for (long round = 0; quiet.ElapsedMilliseconds < QuietMs && total.ElapsedMilliseconds < MaxMs; round++)
        {
            PlayRound(round);
            long compiled = JitInfo.GetCompiledMethodCount();
            if (compiled != lastCompiled)
                quiet.Restart();
            lastCompiled = compiled;
        }
    }

    // Rounds differ, so that the JIT sees large batches as well as small ones.
    private void PlayRound(long round)
    {
        int repeats = round % 4 == 0 ? 8 : 1;
        for (int i = 0; i < repeats; i++)
            AddRequests(round);
        if (round % 8 == 2)
            AddEnquiries();
        Exchange();
    }

    private void AddRequests(long round)
    {
        const string Names = $"55={Isin}|48={Isin}|22=4|60=20261014-10:00:00.000|";
        const string Terms = $"{Names}38=100|40=2|59=0|528=A|";
        const string Client = "1=ACCOUNT|453=2|448=1001|447=P|452=3|448=7|447=P|452=12|";
        string id = $"warm-up-{_seqNum}";
        Add(MsgType.NewOrderSingle, $"11={id}a|{(round % 4 == 1 ? Client : "")}{Terms}54=1|44=100.00|");
        Add(MsgType.NewOrderSingle, $"11={id}b|{Terms}54=2|44=100.00|");
        if (round % 2 == 0)
            return;
        string offTick = round % 7 == 0 ? "1" : "";
        Add(MsgType.NewOrderSingle, $"11={id}c|{Terms}54=1|44=99.5{round % 10}{offTick}|");
        Add(MsgType.OrderCancelReplaceRequest, $"11={id}d|41={id}c|{Terms}54=1|44=99.4|");
        Add(MsgType.OrderCancelRequest, $"11={id}e|41={id}d|{Names}54=1|");
        Add(MsgType.Quote, $"117={id}|{Names}132=98.5{round % 10}|133=101.5|134=100|135=100|");
    }

    // The core would otherwise stop for the JIT at a member's first such request, and every member with it.
    private void AddEnquiries()
    {
        const string Symbol = $"55={Isin}|";
        const string Book = $"264=0|265=1|267=3|269=0|269=1|269=2|146=1|{Symbol}";
        string id = $"warm-up-{_seqNum}";
        foreach (var interest in (Interest[])[Interest.Subscribe, Interest.Unsubscribe])
        {
            Add(MsgType.MarketDataRequest, $"262={id}|263={(char)interest}|{Book}");
            Add(MsgType.SecurityStatusRequest, $"324={id}|{Symbol}263={(char)interest}|");
            Add(MsgType.TradingSessionStatusRequest, $"335={id}|263={(char)interest}|");
        }

        Add(MsgType.SecurityListRequest, $"320={id}|559=4|");
        Add(MsgType.OrderStatusRequest, $"11={id}|{Symbol}54=1|");
        Add(MsgType.OrderMassStatusRequest, $"584={id}|585=7|");
        Add(MsgType.OrderMassCancelRequest, $"11={id}|530=7|60=20261014-10:00:00.000|");
    }

    private void Add(MsgType type, string fields)
    {
        var writer = new FieldWriter(_buffer.AsSpan(_length));
        _seqNum++;
        _identity.Begin(ref writer, type, new Header(_seqNum, TimeProvider.System.NowUs()), _times);
        writer.AddFields(Encoding.ASCII.GetBytes(fields.Replace('|', '\u0001')));
        _length += writer.End();
    }

    // The answer to a TestRequest follows all others.
    private void Exchange()
    {
        if (_seqNum % 8 == 0)
            Add(MsgType.ResendRequest, "7=2|16=20|");
        Add(MsgType.TestRequest, "112=done|");
        socket.Send(_buffer.AsSpan(0, _length));
        _length = 0;

        ReceiveUntil("\u0001112=done\u000110="u8);
    }

    // It keeps the end of what has come, in case the text is split between two reads.
    private void ReceiveUntil(ReadOnlySpan<byte> text)
    {
        int kept = 0;
        while (true)
        {
            int count = socket.Receive(_buffer.AsSpan(kept));
            if (count == 0)
                throw new IOException("The warm-up venue closed its connection.");
            var received = _buffer.AsSpan(0, kept + count);
            if (received.IndexOf(text) >= 0)
                return;
            kept = Math.Min(received.Length, text.Length);
            received[^kept..].CopyTo(_buffer);
        }
    }
}
