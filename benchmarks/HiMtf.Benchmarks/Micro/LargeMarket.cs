using System.Runtime.InteropServices;
using System.Text;
using HiMtf.Engine.Connections;
using HiMtf.Engine.Control;
using HiMtf.Engine.Core;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Configuration;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Rules;

namespace HiMtf.Benchmarks;

/// <summary>The core and its journal records over a large market, with no sockets or files.</summary>
internal sealed partial class LargeMarket : IDisposable
{
    private const int IsinLength = 12;
    private const int ThreadCpuClock = 3; // CLOCK_THREAD_CPUTIME_ID

    private readonly FrameQueue _frames = new();
    private readonly VenueState _state = new();
    private readonly PreTradeChecks _checks = new();
    private readonly SessionContexts _contexts = new("HIMTF");
    private readonly byte[] _text = new byte[64];
    private long _lastId;

    /// <param name="size">So many instruments, and so many limits on BANK2's accounts.</param>
    public LargeMarket(int size)
    {
        var sample = Setup.Load(new Dictionary<string, string?>()).Venue.Rulebook;
        var certificate = sample.Listings.First(listing => listing.Segment == Segment.HiCert) with
        {
            ReferencePrice = 100,
            Symbol = null,
            Lot = 1,
            Start = new(9, 5),
            End = new(17, 30),
        };
        var limits = Enumerable.Range(0, size).Select(account => LimitOn(new("BANK2", Account: $"{account}")));
        Rulebook = sample with
        {
            Listings = [.. Enumerable.Range(0, size).Select(number => certificate with { Isin = IsinOf(number) })],
            Members =
            [
                new("MEMBER1", "BANK1", Role.Member) { Tps = 0, CancelOnDisconnectMs = 0 },
                new("MEMBER2", "BANK2", Role.Member),
                new("SPECIALIST1", certificate.Specialist!, Role.Specialist) { Tps = 0 },
            ],
            RiskLimits = [.. limits],
        };
        Core = new VenueCore(_frames, _state);
        MoveTo(new(10, 0));
        Reload(Rulebook);
        Core.Market.SetConnected(0, isConnected: true);
    }

    public VenueCore Core { get; }

    public Rulebook Rulebook { get; private set; }

    public int LiveOrders => _state.Market.Registry.Sessions[0].Orders.Count;

    public static string IsinOf(int number) => $"XS{number:000000000}{Isin.CheckDigit($"XS{number:000000000}")}";

    public static RiskLimit LimitOn(RiskScopeName scope) =>
        new(scope, RiskMeasure.MaxOpenOrders, 5_000_000, BreachAction.Reject);

    /// <summary>Rests orders of MEMBER1, in turn in each of the first instruments.</summary>
    public void Fill(int orders, int instruments, bool tillNoon = false)
    {
        var account = "1=ACCOUNT\u0001"u8;
        account.CopyTo(_text.AsSpan(IsinLength + sizeof(long)));
        for (int count = 0; count < orders; count++)
        {
            Encoding.ASCII.GetBytes(Rulebook.Listings[count % instruments].Isin, _text);
            BitConverter.TryWriteBytes(_text.AsSpan(IsinLength), ++_lastId);
            var request = new Request
            {
                Kind = RequestKind.NewOrder,
                Side = Side.Buy,
                Type = OrderType.Limit,
                Price = Price.From(99 - (count / instruments % 100 * 0.01m)),
                Quantity = 1,
                Validity = tillNoon ? Validity.Dated : Validity.Day,
                ExpireTimeUs = tillNoon ? TimeUs(new(12, 0)) : 0,
                Flags = RequestFlags.HasPrice | RequestFlags.HasQuantity,
                Attribution = new TextRef(IsinLength + sizeof(long), account.Length),
            };
            Send(request);
        }

        if (LiveOrders != orders)
            throw new InvalidOperationException($"Only {LiveOrders} of the benchmark's orders rest.");
    }

    public LargeMarket WithQuotes()
    {
        foreach (var listing in Rulebook.Listings)
        {
            Encoding.ASCII.GetBytes(listing.Isin, _text);
            var quote = new Request
            {
                Kind = RequestKind.Quote,
                Session = 2,
                Price = Price.From(100),
                OfferPrice = Price.From(101),
                Quantity = 100,
                OfferQuantity = 100,
                Flags = RequestFlags.HasPrice | RequestFlags.HasQuantity,
                OfferFlags = RequestFlags.HasPrice | RequestFlags.HasQuantity,
            };
            Send(quote);
        }

        if (_state.Market.Registry.Sessions[2].Quotes.Count != 2 * Rulebook.Listings.Length)
            throw new InvalidOperationException("The benchmark's quotes are refused.");
        return this;
    }

    /// <returns>Like each of these: the processor time of the longest event or step, in ms.</returns>
    public double Execute(Command command) => Time(() => CarryOut(Core.PlanFor(command)));

    public double MoveTo(TimeOnly time) =>
        Time(() => Core.AdvanceTo(new Stamp(TimeUs(time), TimeUs(time), TimeUs(time))));

    public double Disconnect() => Time(() => Core.LogOff(0));

    public double Reload(Rulebook rulebook)
    {
        var profiles = rulebook.Members.ToDictionary(
            member => member.CompId,
            member => new SessionProfile(member.CompId)
        );
        var reload = new Reload(new VenueConfig(rulebook, profiles), _state.Market.RulebookInForce);
        reload.Look(_contexts);
        Rulebook = rulebook;
        return Time(() => CarryOut(reload.PlanOn(Core)));
    }

    public void Dispose() => _state.Dispose();

    private static long TimeUs(TimeOnly time) => RomeTime.ToUs(new DateOnly(2026, 10, 14), time);

    private static void CarryOut(Plan plan)
    {
        if (!plan.IsDone)
            throw new InvalidOperationException($"The benchmark's command is refused: {plan.Result.Faults[0]}");
        plan.CarryOut?.Invoke();
    }

    private static double ThreadMs()
    {
        Span<long> secondsAndNs = [0, 0];
        _ = ReadClock(ThreadCpuClock, secondsAndNs);
        return (secondsAndNs[0] * 1e3) + (secondsAndNs[1] / 1e6);
    }

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int ReadClock(int clock, Span<long> secondsAndNs);

    private void Send(Request request)
    {
        request.TimeUs = Core.Now.MarketUs;
        request.Isin = new TextRef(0, IsinLength);
        request.Id = new TextRef(IsinLength, sizeof(long));
        _checks.Run(ref request, _text, Core.Now.ElapsedUs);
        Core.Handle(request, _text);
        EndEvent();
    }

    private double Time(Action change)
    {
        // What the benchmark itself has made is not the core's to collect.
        WarmUp.AgeTheHeap();
        double longestMs = 0;
        for (var next = change; next is not null; next = _state.Market.NeedsStep ? Core.Step : null)
        {
            double startMs = ThreadMs();
            next();
            EndEvent();
            longestMs = Math.Max(longestMs, ThreadMs() - startMs);
        }

        return longestMs;
    }

    private void EndEvent()
    {
        Core.Budgets.Update();
        if (Core.Rules is { } rules)
            _checks.Adopt(rules);
        Core.Log.EndBatch();
        while (_frames.ToJournal is { } node)
        {
            _frames.MarkJournalled(node);
            _frames.MarkPublished(node);
        }
    }
}
