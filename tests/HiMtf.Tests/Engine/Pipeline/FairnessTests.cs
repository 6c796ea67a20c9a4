using HiMtf.Engine.Recovery;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>These count messages and bytes. The fairness benchmark measures the time.</summary>
public sealed class FairnessTests : IDisposable
{
    private const int Orders = 2_000;
    private const string Sessions = """
        comp_id,firm,role,tps,cancel_on_disconnect,disconnect_grace_ms
        MEMBER1,BANK1,member,0,yes,0
        MEMBER2,BANK2,member,0,no,
        DROPCOPY1,BANK1,drop-copy,,,
        FEED1,VENDOR,market-data,10,,
        """;

    private readonly TestVenue _venue = new(files: Sample.Venue with { Sessions = Sessions });
    private readonly TestMember _busy;
    private readonly TestMember _quiet;

    public FairnessTests()
    {
        _busy = _venue.LogOn("MEMBER1");
        _busy.Validates = false;
        _busy.Link.Capacity = int.MaxValue;
        _quiet = _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Another_member_is_served_between_the_steps_of_a_mass_status()
    {
        Rest();
        _busy.Send("AF", "584=a|585=7|");
        _busy.Send("AF", "584=b|585=7|");
        _busy.Send("1", "112=end|");
        Assert.InRange(JournalBytesUntilQuietIsAnswered(), 1, 150_000);

        var answers = _busy.Read();
        var expected = "ab".SelectMany(id =>
            Enumerable.Range(1, Orders).Select(i => $"11=o{i}|584={id}|911={Orders}|912={(i == Orders ? 'Y' : 'N')}")
        );
        Assert.Equal([.. expected, "112=end"], answers.Select(answer => answer.Show(11, 584, 911, 912, 112)));
        Verifier.Run(_venue.Disk);
    }

    [Theory]
    [InlineData("0", "150=0")]
    [InlineData("4", "150=0", "150=4")]
    public void Orders_that_a_mass_cancel_has_counted_trade_no_more(string validity, params string[] answers)
    {
        Rest();
        _busy.Send("q", $"11=all|530=7|60={_busy.Now}|");
        _venue.Venue.PollAll();
        Assert.Equal(99, _venue.State.Market.Registry.FindInstrument(Protected).Bids.BestPrice.Value);

        _quiet.Order(Protected, Sell, 1, 99, $"59={validity}|").Are(answers);
        var reports = _busy.Read();
        Assert.Equal(
            [$"35=r|533={Orders}", .. Enumerable.Repeat("35=8|150=4", Orders)],
            reports.Select(report => report.Show(35, 533, 150))
        );
        Verifier.Run(_venue.Disk);
    }

    [Theory]
    [InlineData("q", "11=all|530=7|60=20261014-08:00:00|", "4")]
    [InlineData("AF", "584=all|585=7|", "I")]
    public void A_long_answer_is_finished_after_a_crash_and_from_a_snapshot(string type, string fields, string execType)
    {
        using var venue = new TestVenue { SegmentBytes = 20_000 };
        var member = venue.LogOn("MEMBER1");
        for (int i = 0; i < Orders; i++)
            member.Send("D", member.OrderFields(Protected, Buy, 1, 99));
        venue.Settle();
        member.Send(type, fields);
        venue.Venue.PollAll();
        venue.Venue.PollAll();
        Snapshots.TakeNext(venue.Disk);
        Assert.InRange(CountReports(), 1, Orders - 1);

        venue.Crash();
        Assert.Equal(Orders, CountReports());
        Verifier.Run(venue.Disk);

        int CountReports() => JournalReports.For(venue.Disk, 0).Count(report => report[150] == execType);
    }

    [Fact]
    public void A_cancel_on_disconnect_goes_in_steps()
    {
        Rest();
        _busy.Link.Drop();
        Assert.InRange(JournalBytesUntilQuietIsAnswered(), 1, 150_000);
        _venue.Settle();
        Assert.Null(_venue.View(Protected).Bid);
    }

    [Fact]
    public void Mass_cancels_are_taken_one_to_a_turn()
    {
        Rest();
        for (int i = 0; i < 2_000; i++)
            _busy.Send("q", $"11=m{i}|530=1|55={Bull}|60={_busy.Now}|");
        Assert.InRange(JournalBytesUntilQuietIsAnswered(), 1, 2_000);
        Assert.Equal(Enumerable.Repeat("0", 2_000), _busy.Read().Select(report => report[533]));
    }

    [Fact]
    public void Lists_of_many_instruments_go_in_steps_and_at_the_pace_of_the_session()
    {
        var rows = Enumerable.Range(100, 10_000).Select(i => $"\n{IsinOf(i)},SAMPLE {i},hi-cert,100,1,BULL,,,SPEC,");
        _venue.Reload(_venue.Files with { Instruments = _venue.Files.Instruments + string.Concat(rows) });
        var feed = _venue.LogOn("FEED1");
        feed.Link.Capacity = int.MaxValue;
        long before = _venue.CommittedPosition;
        for (int i = 0; i < 990; i++)
            feed.Send("x", $"320=l{i}|559=4|");

        Assert.InRange(JournalBytesUntilQuietIsAnswered(), 1, 100_000);
        _venue.Wait(1_000);
        Assert.InRange(_venue.CommittedPosition - before, 10_000_000, 30_000_000);
    }

    [Theory]
    [InlineData("F", "11=c|41=none|55=LAJ|54=1|60=20261014-08:00:00|")]
    [InlineData("1", "112=t|")]
    [InlineData("0", "")]
    public void The_kill_switch_slows_a_runaway_firm_to_a_thousand_messages_a_second(string type, string fields)
    {
        _venue.Execute(new SuspendFirm("BANK1", true));
        for (int i = 0; i < 9_000; i++)
            _busy.Send(type, fields);
        _venue.Settle();
        Assert.InRange(MessagesRead(), 4_000, 5_200);
        _venue.Wait(2_000);
        Assert.InRange(MessagesRead(), 6_000, 7_200);
        _quiet.Order(Protected, Buy, 1, 99).Are("150=0");

        _venue.Wait(3_000);
        Assert.Equal(9_000, MessagesRead());

        long MessagesRead() => _venue.State.LedgerOf(0).Numbers.NextIncoming - 2;
    }

    [Fact]
    public void A_session_that_is_read_slowly_is_not_dropped_for_silence_or_for_old_messages()
    {
        var slow = _venue.Connect("DROPCOPY1");
        slow.LogOn("141=Y|", heartBtInt: 1);
        _venue.Execute(new SuspendFirm("BANK1", true));
        string padding = $"58={new string('x', 51_000)}|";
        for (int i = 0; i < 450; i++)
            slow.Send("3", $"45=1|{padding}");
        slow.Send("1", "112=last|");

        int seconds = 0;
        for (; slow.Link.UnreadBytes > 0; seconds++)
            _venue.Wait(1_000);
        _venue.Wait(5_000);
        Assert.InRange(seconds, 121, 200);
        var answers = slow.Read();
        Assert.Contains(answers, answer => answer[112] == "last");
        Assert.DoesNotContain(answers, answer => answer.Type is "3" or "5");
    }

    [Fact]
    public void Orders_and_their_cancels_cost_a_session_nothing()
    {
        for (int i = 0; i < 55_000; i++)
        {
            _busy.Send("D", _busy.OrderFields(Protected, Buy, 1, 99));
            _busy.Send("F", $"11=c{i}|41={_busy.LastId}|55={Protected}|54=1|60={_busy.Now}|");
            if (i % 500 == 499)
                _venue.Settle();
        }

        Assert.Equal(110_002, _venue.State.LedgerOf(0).Numbers.NextIncoming);
    }

    [Fact]
    public void Connections_that_wait_out_a_wrong_password_are_left_alone()
    {
        string hash = PasswordHash.Create("right"u8);
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Sessions = $"comp_id,firm,role,password_hash\nMEMBER1,BANK1,member,{hash}",
            }
        );
        var guessers = Enumerable.Range(0, 100).Select(_ => venue.Connect("MEMBER1")).ToList();
        guessers.ForEach(guesser => guesser.Send("A", "98=0|108=0|554=wrong|"));
        venue.Wait(100);
        var waiting = guessers.FindAll(guesser => !guesser.Link.IsClosedByVenue);
        int reads = waiting.Sum(guesser => guesser.Link.Reads);

        venue.Wait(300);
        Assert.Equal((99, reads), (waiting.Count, waiting.Sum(guesser => guesser.Link.Reads)));
    }

    [Fact]
    public void A_subscriber_gets_a_deep_book_in_steps_and_ends_with_all_of_it()
    {
        const int Levels = 4_000;
        _venue.Execute(new SetLimits(Protected, SetLimits.Off));
        for (int i = 0; i < Levels; i++)
            _busy.Send("D", _busy.OrderFields(Protected, Buy, 1, 99 - (i * 0.01m)));
        _venue.Settle();
        var feed = _venue.LogOn("FEED1");
        feed.Validates = false;
        feed.Link.Capacity = int.MaxValue;
        feed.Send("V", $"262=a|263=1|264=0|265=1|267=1|269=0|146=1|55={Protected}|");
        Assert.InRange(JournalBytesUntilQuietIsAnswered(), 1, 200_000);
        for (int i = 1; i <= Levels; i += 2)
            _busy.Send("F", $"11=c{i}|41=o{i}|55={Protected}|54=1|60={_busy.Now}|");
        _venue.Wait(200);

        SortedSet<decimal> book = [];
        foreach (var message in feed.Read())
        {
            foreach (
                var (price, action) in message
                    .All(270)
                    .Select(Number)
                    .Zip(message.Type == "W" ? message.All(269) : message.All(279))
            )
                Assert.True(action == "2" ? book.Remove(price) : book.Add(price));
        }

        Assert.Equal(Enumerable.Range(0, Levels).Where(i => i % 2 == 1).Select(i => 99 - (i * 0.01m)).Order(), book);
    }

    private void Rest()
    {
        for (int i = 0; i < Orders; i++)
            _busy.Send("D", _busy.OrderFields(Protected, Buy, 1, 99));
        Assert.Equal(Orders, _busy.Read().Count);
    }

    // The quiet member's order arrives just after the first turn of whatever the other has sent.
    private long JournalBytesUntilQuietIsAnswered()
    {
        long before = _venue.CommittedPosition;
        _venue.Venue.PollAll();
        _quiet.Send("D", _quiet.OrderFields(Bull, Buy, 1, 2));
        while (_quiet.Link.BytesToMember == 0)
            _venue.Venue.PollAll();
        return _venue.CommittedPosition - before;
    }
}
