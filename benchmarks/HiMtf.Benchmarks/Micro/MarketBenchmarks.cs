using BenchmarkDotNet.Attributes;
using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Benchmarks;

/// <summary>
/// Each iteration has a fresh market, and the cost is that of one request through the checks and the core.
/// </summary>
[InvocationCount(1)]
public class Book : IDisposable
{
    private const int Requests = 500_000;

    private MarketBench _bench = null!;

    [IterationSetup]
    public void Open() => _bench = new MarketBench();

    [IterationCleanup]
    public void Dispose()
    {
        _bench?.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark(OperationsPerInvoke = Requests)]
    public void ChecksAlone()
    {
        for (int i = 0; i < Requests; i++)
            _bench.Check(Flow.Certificate, Side.Buy, 99.5m);
    }

    [Benchmark(OperationsPerInvoke = Requests, Baseline = true)]
    public void OrderThatRests()
    {
        for (int i = 0; i < Requests; i++)
            _bench.Enter(Flow.Certificate, Side.Buy, 99 + (i % 50 * 0.01m));
    }

    [Benchmark(OperationsPerInvoke = Requests)]
    public void EverySecondOrderTrades()
    {
        for (int i = 0; i < Requests; i++)
            _bench.Enter(Flow.Certificate, i % 2 == 0 ? Side.Buy : Side.Sell, 100);
    }

    [Benchmark(OperationsPerInvoke = Requests)]
    public void TwoSidedQuote()
    {
        for (int i = 0; i < Requests; i++)
            _bench.Quote(Flow.Certificate, 99 + (i % 50 * 0.01m), 100 + (i % 50 * 0.01m));
    }

    [Benchmark(OperationsPerInvoke = Requests)]
    public void OrderThenCancel()
    {
        for (int i = 0; i < Requests; i++)
            _bench.Enter(Flow.Certificate, Side.Buy, 99, i % 2 == 0 ? RequestKind.NewOrder : RequestKind.Cancel);
    }
}

/// <summary>The weekly auction, at sizes ten and a hundred times apart.</summary>
[InvocationCount(1)]
public class Auction : IDisposable
{
    private const string Share = "IT0000220464";
    private const int Entries = 20_000;

    private MarketBench _bench = null!;

    [Params(1_000, 10_000, 100_000)]
    public int Orders { get; set; }

    [IterationSetup]
    public void Open()
    {
        _bench = new MarketBench();
        for (int i = 0; i < Orders; i++)
            _bench.Enter(Share, SideOf(i), PriceOf(i));
    }

    [IterationCleanup]
    public void Dispose()
    {
        _bench?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>
    /// An order, the theoretical price that it leads to, and the cancel that keeps the book at its size.
    /// </summary>
    [Benchmark(OperationsPerInvoke = Entries)]
    public long EnterAndPrice()
    {
        var share = _bench.State.Registry.FindInstrument(Share)!;
        long quantity = 0;
        for (int i = 0; i < Entries; i++)
        {
            _bench.Enter(Share, SideOf(i), PriceOf(i));
            quantity += TheoreticalPrice.Of(share).Quantity;
            _bench.Enter(Share, SideOf(i), PriceOf(i), RequestKind.Cancel);
        }

        return quantity;
    }

    [IterationSetup(Target = nameof(Uncross))]
    public void OpenUntilTheAuction()
    {
        Open();
        _bench.Core.AdvanceTo(Moment.At(RomeTime.ToUs(new DateTime(2026, 10, 16, 11, 45, 0))));
    }

    [Benchmark]
    public void Uncross() => _bench.Core.AdvanceTo(Moment.At(_bench.State.Day.Auction.StartUs));

    private static Side SideOf(int i) => i % 2 == 0 ? Side.Buy : Side.Sell;

    // Seventeen prices, which is every tick inside the collar.
    private static decimal PriceOf(int i) => 20.2m + (i * 7 % 17 * 0.2m);
}
