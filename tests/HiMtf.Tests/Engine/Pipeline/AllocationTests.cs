using System.Net;
using System.Net.Sockets;
using HiMtf.Engine.Connections;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Platform;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>
/// Counts the bytes that the venue allocates from a real socket to a real socket, with a real journal.
/// </summary>
[CollectionDefinition(nameof(AllocationTests), DisableParallelization = true)]
[Collection(nameof(AllocationTests))]
public sealed class AllocationTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly SimClock _clock = new();
    private readonly VenueState _state = new();
    private readonly SocketNetwork _network = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly SegmentWriter _journal;
    private readonly Venue _venue;
    private int _seqNum;

    public AllocationTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The order path is tuned for Linux's epoll.");
        var disk = new DiskFolder(_folder.Path);
        _journal = new SegmentWriter(disk, default, Durability.Os, long.MaxValue, job => Task.Run(job));
        _venue = new Venue(
            new VenueOptions { Clock = _clock, MarketStartUs = Us(Wednesday) },
            _state,
            _journal,
            disk,
            _network
        );
        _ = _venue.Control.StartAsync(Sample.Venue.Load());
        _socket.Connect(_network.EndPoint);
        Exchange("A|98=0|108=30|");
    }

    // Each line is a request, with # for a number that differs in each round. The second argument must be in the
    // answers.
    public static TheoryData<string, string> Flows =>
        new()
        {
            { $"D|11=a#|{Terms(Protected, 1, 10)}44=99|1=ACC|528=A|453=1|448=7|447=P|452=3|", "150=0" },
            { $"D|11=a#|{Terms(Bcp, 1, 10)}44=22|59=6|432=20261016|", "150=0" },
            {
                $"D|11=a#|{Terms(Protected, 1, 10)}44=100|\nD|11=b#|{Terms(Protected, 2, 4)}44=99|\nD|11=c#|{Terms(Protected, 2, 9)}44=99|59=3|",
                "150=F"
            },
            {
                $"D|11=a#|{Terms(Protected, 1, 10)}44=99|59=6|126=20261014-12:00:00|\nG|11=b#|41=a#|{Terms(Protected, 1, 5)}44=98|\nF|11=c#|41=b#|55={Protected}|54=1|60=20261014-08:00:00|",
                "150=4"
            },
            {
                $"D|11=a#|{Terms(Lajatico, 1, 1)}44=48.10|\nD|11=a#|{Terms(Lajatico, 1, 1)}44=60|\nD|11=b#|{Terms(Lajatico, 1, 1)}44=60|\nD|11=c#|{Terms("NOTHING", 1, 1)}44=1|",
                "PRICE_COLLAR"
            },
            {
                $"D|11=a#|{Terms(Aim, 1, 750)}44=3|\nD|11=b#|{Terms(Aim, 1, 9_000_000)}44=3|\nD|11=c#|{Terms(Bcp, 1, 1)}44=22|59=6|432=20261015|\nF|11=d#|41=x|55={Aim}|54=1|60=20261014-08:00:00|",
                "MAX_VALUE"
            },
            {
                $"D|115=HUB|11=a#|{Terms(Protected, 1, 9)}44=99|1=A|453=1|448=7|447=P|452=3|\nG|50=T|11=b#|37=0|41=a#|{Terms(Protected, 1, 5)}44=98|453=1|448=8|447=P|452=12|",
                "57=T"
            },
            {
                $"D|11=a#|{Terms(Protected, 1, 9)}44=99|18=G|\nD|97=Y|11=a#|{Terms(Protected, 1, 9)}44=99|\nD|11=b#|{Terms(Protected, 1, 9)}44=99|15=EUR|63=3|64=20261016|75=20261014|111=9|",
                "ExecInst(18)"
            },
            { $"D|11=a#|{Terms(Protected, 1, 1)}44=1,5|\n1|112=#|", "373=6" },
            {
                $"S|117=q#|55={Protected}|132=99|133=100.5|134=10|135=10|\nS|117=r#|55={Protected}|132=90|133=100|134=10|135=10|\nZ|117=z#|298=4|",
                "297=0"
            },
            {
                $"i|117=m#|296=1|302=1|304=2|295=2|299=a|55={Protected}|132=99|133=100|134=5|135=5|299=b|55={Bull}|132=1.001|134=5|\nZ|117=z#|298=1|295=1|55={Protected}|",
                "368=8"
            },
            {
                $"S|117=q#|537=2|55={Protected}|132=99|133=100|134=10|135=10|\nD|11=a#|{Terms(Protected, 1, 1)}44=100|\nS|117=r#|55={Protected}|132=99|133=100|134=10|135=10|",
                "35=R"
            },
        };

    public void Dispose()
    {
        foreach (var part in new IDisposable[] { _socket, _venue, _network, _journal, _state, _folder })
            part.Dispose();
    }

    [Theory]
    [MemberData(nameof(Flows))]
    public void The_steady_state_allocates_nothing(string flow, string expected) =>
        AssertAllocatesNothing(flow, expected);

    [Theory]
    [MemberData(nameof(Flows))]
    [InlineData($"D|11=a#|55={Protected}|54=1|60=20261014-08:00:00|38=1|40=2|44=99|1=NEW#|", "150=0")]
    [InlineData($"D|11=a#|55={Protected}|54=1|60=20261014-08:00:00|38=9|40=2|44=99|1=TIGHT|", "the most is 5")]
    [InlineData($"D|11=a#|55={Protected}|54=1|60=20261014-08:00:00|38=9|40=2|44=99|1=BLOCKED|", "blocked")]
    public void Nor_does_it_under_risk_limits(string flow, string expected)
    {
        const string Generous = "1000000000,1000000000,1000000,1000000000,1000000000,1000000000,1000000000,5000";
        const string Limits = $"""
            firm,comp_id,account,max_order_quantity,max_order_value,max_open_orders,max_open_value,max_gross_value,max_long_value,max_short_value,max_repeats,restricted,on_breach
            SPEC,,,{Generous},{Call},
            SPEC,SPECIALIST1,,{Generous},{Call},
            SPEC,,ACC,{Generous},{Call},
            SPEC,,TIGHT,,,,500,,,,,,
            SPEC,,BLOCKED,1,,,,,,,,,cancel
            """;
        var reload = _venue.Control.ReloadAsync((Sample.Venue with { RiskLimits = Limits }).Load(), Tester);
        while (!reload.IsCompleted)
            _venue.PollAll();
        Assert.Equal(5, _state.Market.Risk.Scopes.Count);

        AssertAllocatesNothing(flow, expected);
    }

    [Fact]
    public void Nor_does_a_journal_that_syncs()
    {
        using var folder = new TempFolder();
        var disk = new DiskFolder(folder.Path);
        using var journal = new SegmentWriter(
            disk,
            default,
            Durability.Disk,
            long.MaxValue,
            BackgroundWorker.JournalSpace.Run
        );
        byte[] frame = new byte[10_000];
        long AllocatedBy(int commits)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < commits; i++)
            {
                Frame.WriteHeader(frame, journal.Position, FrameFlags.EndsBatch);
                journal.Append(frame);
                journal.Commit();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AllocatedBy(10);
        Assert.Equal(0, AllocatedBy(1_000));
    }

    private void AssertAllocatesNothing(string flow, string expected)
    {
        const int WarmUpRounds = 300;
        long allocated = 0;

        // A collection, which the test's own strings would cause, makes the runtime's count inexact.
        Assert.True(GC.TryStartNoGCRegion(200_000_000));
        for (int round = 0; round < WarmUpRounds + 2_000; round++)
        {
            _clock.Advance(TimeSpan.FromMilliseconds(1));
            var (bytes, answers) = Exchange(flow.Replace("#", $"{round}", StringComparison.Ordinal));
            Assert.Contains(expected, answers, StringComparison.Ordinal);
            allocated += round < WarmUpRounds ? 0 : bytes;
        }

        GC.EndNoGCRegion();
        Assert.Equal(0, allocated);
    }

    private static string Terms(string isin, int side, int quantity) =>
        $"55={isin}|54={side}|60=20261014-08:00:00|38={quantity}|40=2|";

    private (long Allocated, string Answers) Exchange(string requests)
    {
        _socket.Send(
            Wire.Bytes(
                string.Concat(
                    requests
                        .Split('\n')
                        .Select(line => line.Split('|', 2))
                        .Select(parts =>
                            Wire.Frame(
                                $"35={parts[0]}|34={++_seqNum}|49=SPECIALIST1|56=HIMTF|52={Wire.Stamp(_clock.GetUtcNow())}|{parts[1]}"
                            )
                        )
                )
            )
        );

        long allocated = 0,
            deadline = Environment.TickCount64 + 30_000;
        while (_socket.Available == 0 && Environment.TickCount64 < deadline)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            _venue.PollAll();
            allocated += GC.GetAllocatedBytesForCurrentThread() - before;
        }

        byte[] answers = new byte[_socket.Available];
        return (allocated, Wire.Text(answers.AsSpan(0, _socket.Receive(answers))));
    }
}
