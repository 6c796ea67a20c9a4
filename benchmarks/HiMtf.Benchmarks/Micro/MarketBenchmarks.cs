using BenchmarkDotNet.Attributes;

namespace HiMtf.Benchmarks;

/// <summary>Each iteration has a fresh market, and the cost is that of one request through the checks and the core.</summary>
[InvocationCount(1)]
public class Book : IDisposable
{
    private const int Requests = 500_000;

    private MarketBench _bench = null!;

    [IterationSetup]
    public void Open()
    {
        while (Blocks.InReserve < 16)
            Blocks.AddToReserve();
        _bench = new MarketBench();
    }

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
    public void OrderThenCancel()
    {
        for (int i = 0; i < Requests; i++)
            _bench.Enter(Flow.Certificate, Side.Buy, 99, i % 2 == 0 ? RequestKind.NewOrder : RequestKind.Cancel);
    }
}
