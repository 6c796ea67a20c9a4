using System.Text;
using HiMtf.Engine.Translation;
using HiMtf.Gateway.Configuration;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Benchmarks;

/// <summary>The checks and the core over the default venue, with nothing before or after them.</summary>
internal sealed class MarketBench : IOutcomeSink, IDisposable
{
    public static readonly long StartUs = RomeTime.ToUs(new DateTime(2026, 10, 14, 10, 0, 0));

    private const int IsinLength = 12;
    private const int IdLength = 8;

    private static readonly Rulebook _rulebook = WithoutLimits(
        Setup.Load(new Dictionary<string, string?>()).Venue.Rulebook
    );

    private readonly byte[] _text = new byte[IsinLength + (2 * IdLength)];
    private readonly PreTradeChecks _checks = new();
    private long _lastId;

    public MarketBench()
    {
        while (Blocks.InReserve < 16)
            Blocks.AddToReserve();
        State = new MarketState();
        Core = new MatchingCore(State, this, Attribution.Merge);
        Core.AdvanceTo(Moment.At(StartUs));
        Core.Execute(new AdoptRulebook(_rulebook));
        _checks.Adopt(Core.Rules);
    }

    public MarketState State { get; }

    public MatchingCore Core { get; }

    public bool KeepsReports { get; init; }

    public byte[] LastReport { get; private set; } = [];

    public Request Check(string isin, Side side, decimal price, RequestKind kind = RequestKind.NewOrder)
    {
        var request = new Request
        {
            Kind = kind,
            Side = side,
            Price = Price.From(price),
        };
        return Check(isin, request);
    }

    public Request Check(string isin, Request request)
    {
        Encoding.ASCII.GetBytes(isin, _text);
        BitConverter.TryWriteBytes(_text.AsSpan(IsinLength + IdLength), _lastId);
        _lastId++;
        BitConverter.TryWriteBytes(_text.AsSpan(IsinLength), _lastId);
        request.Type = OrderType.Limit;
        request.Validity = Validity.Day;
        request.Flags = RequestFlags.HasPrice | RequestFlags.HasQuantity;
        request.Quantity = 100;
        request.TimeUs = StartUs;
        request.Isin = new TextRef(0, IsinLength);
        request.Id = new TextRef(IsinLength, IdLength);
        request.OriginalId = new TextRef(IsinLength + IdLength, IdLength);
        _checks.Run(ref request, _text, StartUs);
        if (request.Verdict != RejectCode.None)
            throw new InvalidOperationException($"The benchmark's request fails {request.Verdict}.");
        return request;
    }

    /// <summary>A cancel names the order entered just before it.</summary>
    public void Enter(string isin, Side side, decimal price, RequestKind kind = RequestKind.NewOrder) =>
        Handle(Check(isin, side, price, kind));

    public void Quote(string isin, decimal bid, decimal offer)
    {
        var quote = new Request
        {
            Kind = RequestKind.Quote,
            Session = State.Registry.Sessions[2].Index,
            Price = Price.From(bid),
            OfferPrice = Price.From(offer),
            OfferQuantity = 100,
            OfferFlags = RequestFlags.HasPrice | RequestFlags.HasQuantity,
        };
        Handle(Check(isin, quote));
    }

    public void Handle(in Request request) => Core.Handle(request, _text);

    public void Record(in ExecutionRecord report)
    {
        if (KeepsReports)
            LastReport = report.ToBytes();
    }

    public void Record(OutcomeKind kind, ReadOnlySpan<byte> outcome) { }

    public void Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner) { }

    public void Dispose() => State.Dispose();

    private static Rulebook WithoutLimits(Rulebook rulebook) =>
        rulebook with
        {
            Members = [.. rulebook.Members.Select(member => member with { Tps = 0 })],
        };
}
