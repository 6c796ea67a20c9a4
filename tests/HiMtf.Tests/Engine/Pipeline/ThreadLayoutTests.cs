using System.Net;
using System.Net.Sockets;
using HiMtf.Engine.Connections;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Platform;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

public class ThreadLayoutTests
{
    private static readonly SimClock _clock = new();

    [Theory]
    [InlineData(ThreadLayout.Inline, IdleMode.Sleep, 1, Durability.Os, false)]
    [InlineData(ThreadLayout.Inline, IdleMode.Spin, 7, Durability.Os, false)]
    [InlineData(ThreadLayout.Inline, IdleMode.Sleep, 1024, Durability.Disk, true)]
    [InlineData(ThreadLayout.Inline, IdleMode.Adaptive, 3, Durability.Disk, false)]
    [InlineData(ThreadLayout.Inline, IdleMode.Spin, 40, Durability.Disk, false)]
    [InlineData(ThreadLayout.Pipelined, IdleMode.Adaptive, 9, Durability.Disk, false)]
    [InlineData(ThreadLayout.Pipelined, IdleMode.Sleep, 1, Durability.Os, false)]
    [InlineData(ThreadLayout.Pipelined, IdleMode.Sleep, 50, Durability.Disk, true)]
    [InlineData(ThreadLayout.Pipelined, IdleMode.Spin, 1024, Durability.Os, false)]
    internal async Task Real_threads_give_the_reports_of_one_request_at_a_time(
        ThreadLayout layout,
        IdleMode idle,
        int batchSize,
        Durability durability,
        bool usesSelect
    )
    {
        var (requests, expected) = OneAtATime();
        using var folder = new TempFolder();
        var options = new LocalOptions(folder.Path, new IPEndPoint(IPAddress.Loopback, 0))
        {
            Threads = layout,
            Idle = idle,
            Durability = durability,
            Poller = usesSelect ? new SelectPoller() : null,
        };
        using var venue = new LocalVenue(
            options,
            new VenueOptions
            {
                Clock = _clock,
                MarketStartUs = Us(Wednesday),
                BatchSize = batchSize,
            }
        );
        await venue.Control.StartAsync(Sample.Venue.Load());

        using var client = new TcpClient();
        await client.ConnectAsync(venue.EndPoint);
        var sending = client.GetStream().WriteAsync(Wire.Bytes(string.Concat(requests)));
        byte[] received = new byte[expected.Length];
        await client.GetStream().ReadExactlyAsync(received).AsTask().WaitAsync(GatewayProcess.Patience);
        await sending;
        Assert.Equal(expected, Wire.Text(received));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(1024)]
    public void A_change_of_rules_takes_effect_at_its_own_place_however_far_the_input_runs_ahead(int batchSize)
    {
        using var venue = new TestVenue("2026-10-14T17:29:59", options: new VenueOptions { BatchSize = batchSize });
        var member = venue.LogOn("MEMBER1");
        Queue(() => member.Send("D", member.OrderFields(Aim, Buy, 500, 4)));
        Queue(() => member.Send("D", member.OrderFields(Aim, Sell, 500, 4)));
        Queue(() => venue.Control.MakeAsync(new SuspendFirm("BANK1", true), Tester));
        Queue(() => member.Send("D", member.OrderFields(Aim, Buy, 500, 3)));
        Queue(() => venue.Control.MakeAsync(new SuspendFirm("BANK1", false), Tester));
        Queue(() => member.Send("D", member.OrderFields(Aim, Buy, 500, 6)));
        Queue(() => venue.Clock.Advance(TimeSpan.FromHours(17)));
        Queue(() => member.Send("D", member.OrderFields(Aim, Buy, 500, 6)));
        Assert.InRange(venue.Venue.Ring.Depth, 7, 20);
        member.Read().Are("150=0", "150=0", "150=F", "150=F", "150=8|103=0", "150=8|103=99", "150=0|44=6");

        void Queue(Action action)
        {
            action();
            venue.Venue.PollInput(0);
        }
    }

    private static (List<string> Requests, string Reports) OneAtATime()
    {
        var random = new Random(7);
        using var venue = new TestVenue();
        var member = venue.Connect("MEMBER1");
        List<string> requests = [member.Compose("A", "98=0|108=0|")];
        for (int i = 1; i < 3_000; i++)
        {
            char side = "12"[random.Next(2)];
            string order = member.OrderFields(
                Protected,
                side,
                random.Next(1, 50),
                100 + (random.Next(-20, 20) * 0.005m),
                $"59={"00034"[random.Next(5)]}|"
            );
            string earlier = $"41=o{Math.Max(1, i - random.Next(30))}|";
            requests.Add(
                random.Next(10) switch
                {
                    0 => member.Compose("1", $"112={i}|"),
                    1 or 2 => member.Compose("G", order + earlier),
                    3 or 4 => member.Compose(
                        "F",
                        $"11={member.LastId}|{earlier}55={Protected}|54={side}|60={member.Now}|"
                    ),
                    _ => member.Compose("D", order),
                }
            );
        }

        return (
            requests,
            string.Concat(
                requests.Select(request =>
                {
                    member.Link.Write(Wire.Bytes(request));
                    venue.Settle();
                    return Wire.Text(member.Link.Read());
                })
            )
        );
    }
}
