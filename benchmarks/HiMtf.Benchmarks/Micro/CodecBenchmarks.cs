using System.Runtime.InteropServices;
using System.Text;
using BenchmarkDotNet.Attributes;
using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Harness;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using QuickFix.DataDictionary;
using Fields = QuickFix.Fields;

namespace HiMtf.Benchmarks;

/// <summary>
/// From the bytes of a NewOrderSingle to a message whose length, checksum and fields have all been validated.
/// </summary>
public class Parse
{
    private readonly byte[] _order = Flow.SampleOrder();
    private readonly FixParser _parser = new(FixDictionary.Venue);
    private readonly DataDictionary _dictionary = new(MemberOptions.OpenStockDictionary());
    private readonly QuickFix.FIX44.MessageFactory _factory = new();

    [Benchmark(Baseline = true)]
    public bool Gateway()
    {
        bool isValid =
            FixFramer.Next(_order, out _) == FrameStatus.Complete
            && _parser.TryParse(_order, out var message)
            && !message.Fault.Exists;
        if (!isValid)
            throw new InvalidOperationException("The sample order is not valid.");
        return true;
    }

    [Benchmark]
    public object QuickFixN()
    {
        var message = new QuickFix.FIX44.NewOrderSingle();
        message.FromString(Encoding.Latin1.GetString(_order), true, _dictionary, _dictionary, _factory);
        DataDictionary.Validate(message, _dictionary, _dictionary, "FIX.4.4", "D");
        return message;
    }
}

/// <summary>From the facts of a fill to the bytes of its ExecutionReport.</summary>
public class Encode
{
    private readonly MessageEncoder _encoder = new("");
    private readonly SessionIdentity _identity = new("HIMTF", "MEMBER1");
    private readonly byte[] _buffer = new byte[1024];
    private readonly byte[] _fill;

    public Encode()
    {
        using var bench = new MarketBench { KeepsReports = true };
        bench.Enter(Flow.Certificate, Side.Buy, 100);
        bench.Enter(Flow.Certificate, Side.Sell, 100);
        _fill = bench.LastReport;
    }

    [Benchmark(Baseline = true)]
    public int Gateway()
    {
        Sent sent = new(0, 123_456, SentFlags.Report);
        var address = new JournalRecord(RecordKind.Sent, MemoryMarshal.AsBytes(new ReadOnlySpan<Sent>(in sent)));
        var execution = new JournalRecord((RecordKind)OutcomeKind.Execution, _fill);
        var report = new Outgoing(execution, address, MarketBench.StartUs);
        return _encoder.Encode(_buffer, _identity, report.Header, report);
    }

    [Benchmark]
    public int QuickFixN()
    {
        var report = QuickFixServer.Report("1", Flow.Certificate, '1', 100, 100, isFill: true, 1);
        report.Header.SetField(new Fields.MsgSeqNum(123_456));
        report.Header.SetField(new Fields.SenderCompID("HIMTF"));
        report.Header.SetField(new Fields.TargetCompID("MEMBER1"));
        report.Header.SetField(new Fields.SendingTime(DateTime.UnixEpoch));
        return Encoding.Latin1.GetBytes(report.ConstructString(), _buffer);
    }
}
