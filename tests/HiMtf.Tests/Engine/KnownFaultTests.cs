using System.Globalization;
using HiMtf.Fix.Session;

namespace HiMtf.Tests;

/// <summary>Kinds of fault that other FIX engines and matchers have had. Those of the disk are in <see cref="RecoveryTests"/>.</summary>
public sealed class KnownFaultTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public KnownFaultTests() => _member = _venue.LogOn("MEMBER2");

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_resend_repeats_reports_exactly_and_gap_fills_the_rest()
    {
        var first = _member.Order(Protected, Buy, 1, 99)[0];
        _member.Ask("1", "112=a|");
        var second = _member.Order(Protected, Buy, 1, "99.001")[0];
        _member.Ask("1", "112=b|");
        _venue.Wait(1_000);
        var resent = _member.Ask("2", "7=2|16=5|");
        resent.Are(
            $"35=8|34=2|43=Y|122={first[52]}",
            "35=4|34=3|43=Y|36=4|123=Y",
            $"35=8|34=4|43=Y|122={second[52]}",
            "35=4|34=5|43=Y|36=6|123=Y"
        );
        Assert.Equal(
            [first.Without(9, 10, 52), second.Without(9, 10, 52)],
            [resent[0].Without(9, 10, 43, 52, 122), resent[2].Without(9, 10, 43, 52, 122)]
        );
    }

    [Fact]
    public void A_ResendRequest_is_served_whatever_its_own_number()
    {
        _member.Order(Protected, Buy, 1, 99);
        _member.Ask("2", "7=2|16=2|", seqNum: 1).Are("35=8|34=2|43=Y");
        _member.Ask("2", "7=2|16=2|", seqNum: 9).Are("35=8|34=2|43=Y", "35=2|7=3|16=0");
        _member.Ask("2", "7=2|16=2|", seqNum: 10).Are("35=8|34=2|43=Y");
    }

    [Fact]
    public void Nothing_of_a_dead_connection_is_applied_to_the_next()
    {
        _member.NextSeqNum = 3;
        _member.Order(Protected, Buy, 1, 99).Are("35=2|7=2");
        _member.Drop();
        _member.Connect().LogOn().Are("35=A", "35=2|7=2|16=0");
        Assert.Empty(_member.Ask("4", "36=3|123=Y|", seqNum: 2, header: $"43=Y|122={_member.Now}|"));
    }

    [Fact]
    public void A_long_resend_holds_back_only_its_own_session()
    {
        const int Reports = 200_000;
        for (int i = 0; i < Reports; i++)
        {
            _member.Send("D", _member.OrderFields(Protected, Buy, 1, i == 0 ? 100 : 99));
            if (i % 1_000 == 999)
                Skim();
        }

        var other = _venue.LogOn("MEMBER1");
        _member.Send("2", "7=2|16=0|");
        _venue.Settle();
        other.Order(Protected, Sell, 1, 100).Are("150=0", "150=F");
        Assert.InRange(_member.Link.UnconfirmedBytes, 1, _member.Link.Capacity);

        var (seqNum, stream) = (2, "");
        for (long mostAllocated = 0; Skim() is { Length: > 0 } bytes; Assert.InRange(mostAllocated, 0, 2 << 20))
        {
            stream += Wire.Text(bytes);
            foreach (var message in Wire.Take(ref stream))
                Assert.Equal(
                    seqNum <= Reports + 1 ? $"34={seqNum++}|43=Y|150=0" : $"34={seqNum++}|150=F",
                    message.Show(34, 43, 150)
                );
            long before = GC.GetAllocatedBytesForCurrentThread();
            _venue.Wait(2);
            mostAllocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(Reports + 3, seqNum);

        byte[] Skim()
        {
            _venue.Wait(2);
            return _member.Link.Read();
        }
    }

    [Fact]
    public void Nothing_executes_past_a_gap_and_what_is_held_is_bounded()
    {
        _member.NextSeqNum = 3;
        for (int i = 0; i < HeldMessages.MaxCount + 500; i++)
            _member.Send("D", _member.OrderFields(Protected, Buy, 1, 99));
        _member.Read().Are("35=2|7=2");
        Assert.Equal(HeldMessages.MaxCount, _member.Ask("0", seqNum: 2).Count(message => message[150] == "0"));
        _member.Ask("0").Are($"35=2|7={HeldMessages.MaxCount + 3}");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_second_connection_is_refused_and_touches_nothing(bool closesItself)
    {
        var second = _venue.Connect("MEMBER2");
        second.LogOn("141=Y|");
        if (closesItself)
            second.Drop();
        _venue.Wait(300);
        Assert.Empty(second.Read());
        Assert.True(second.Link.HasEnded);
        _member.Ask("1", "112=a|").Are("35=0|34=2");
    }

    [Fact]
    public void A_member_that_comes_back_before_its_old_line_is_known_dead_gets_in()
    {
        var again = _venue.Connect("MEMBER2");
        Assert.Empty(again.LogOn("141=Y|"));
        _member.Drop();
        again.Read().Are("35=A|34=1");
    }

    [Fact]
    public void A_heartbeat_interval_of_zero_means_no_timers()
    {
        _venue.Clock.Advance(TimeSpan.FromHours(1));
        _venue.Wait(1_000);
        _member.Ask("1", "112=a|").Are("35=0|34=2|112=a");
    }

    [Theory]
    [InlineData("58=caffè|")]
    [InlineData("354=6|355=caffÃ¨|")]
    [InlineData("354=10|355=a|10=000|b|")]
    public void Bytes_are_bytes_wherever_the_write_is_split(string fields)
    {
        for (int split = 1; split < 170; split++)
        {
            byte[] bytes = Wire.Bytes(
                _member.Compose("D", _member.OrderFields(Protected, Buy, 1, 99, $"1=però|{fields}"))
            );
            _member.Link.Write(bytes.AsSpan(0, Math.Min(split, bytes.Length)));
            _venue.Settle();
            _member.Link.Write(bytes.AsSpan(Math.Min(split, bytes.Length)));
            _member.Read().Are("150=0|1=però");
        }
    }

    [Fact]
    public void A_data_length_that_is_too_long_reads_nothing_past_its_frame()
    {
        _member.Send("D", _member.OrderFields(Protected, Buy, 1, 99, "354=60|355=a|"));
        _member.Ask("1", "112=next|").Are("35=3|371=354", "35=0|112=next");
    }

    [Theory]
    [InlineData("")]
    [InlineData(".123")]
    [InlineData(".123456")]
    [InlineData(".1234567")]
    [InlineData(".123456789")]
    public void A_timestamp_may_have_any_usual_precision(string fraction)
    {
        string time = _member.Now[..17] + fraction;
        _member.Link.Write(
            Wire.Bytes(
                Wire.Frame(
                    $"35=D|34=2|49=MEMBER2|56=HIMTF|52={time}|11=a|55={Protected}|54=1|60={time}|38=1|40=2|44=99|"
                )
            )
        );
        _member.Read().Are("150=0");
    }

    [Theory]
    [InlineData(Bcp, "100.00", "23.", "150=0|38=100|44=23")]
    [InlineData(Bcp, "0100", "0023.40", "150=0|38=100|44=23.4")]
    [InlineData(Bcp, "1", "23.400000000000", "150=0|44=23.4")]
    [InlineData(Bcp, "1", "0023.50", "150=8|44=23.5|103=99")]
    [InlineData(Bull, "1", ".5", "150=0|44=0.5")]
    [InlineData(Bull, "1.5", "2", "150=8|103=13")]
    public void Numbers_are_judged_by_value(string isin, string quantity, string price, string answer) =>
        _member.Order(isin, Buy, quantity, price).Are(answer);

    [Theory]
    [InlineData("it-IT")]
    [InlineData("tr-TR")]
    public void The_locale_changes_nothing(string locale)
    {
        string[] requests =
        [
            .. ((string[])["2.0E7", "1,5", "1.5", "1.501"]).Select(price =>
                _member.Compose("D", _member.OrderFields(Bull, Buy, 1000, price))
            ),
        ];
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        _member.Link.Write(Wire.Bytes(string.Concat(requests)));
        _venue.Settle();
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        _member
            .Read()
            .Are(
                "35=3|373=6|371=44",
                "35=3|373=6|371=44",
                "150=0|44=1.5",
                "58=TICK: 1.501 is off the 0.005 tick; nearest are 1.50 and 1.505"
            );
    }

    [Fact]
    public void Nothing_wraps()
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Instruments = $"isin,name,segment,reference_price,max_quantity\n{Aim},SAMPLE,aim,10000000,10000000000",
            }
        );
        var member = venue.LogOn("MEMBER1");
        (string Quantity, string Price)[] orders =
        [
            ("1234567890123456789012345", "10000000"),
            ("18446744073709551617", "10000000"),
            ("-5", "10000000"),
            ("1", "1234567890123456789012345"),
            ("9223372037", "10000000"),
        ];
        Assert.Equal(
            ["MAX_QUANTITY", "MAX_QUANTITY", "LOT", "PRICE_COLLAR", "MAX_VALUE"],
            orders.Select(order => member.Order(Aim, Buy, order.Quantity, order.Price).Code())
        );
    }

    [Fact]
    public void A_member_that_never_reads_is_cut_off_and_recovers_by_resend()
    {
        var other = _venue.LogOn("MEMBER1");
        (_member.Link.Capacity, _member.Validates) = (10_000, false);
        for (int i = 0; i < 10_000; i++)
            _member.Send("D", _member.OrderFields(Protected, Buy, 1, 99));
        _venue.Settle();
        _venue.Wait(9_900);
        other.Order(Protected, Sell, 1, 101).Are("150=0");
        Assert.False(_member.Link.IsClosedByVenue);
        _venue.Wait(200);
        Assert.True(_member.Link.IsClosedByVenue);

        _member.Connect().LogOn().Are("35=A|34=10002");
        Assert.Equal(
            Enumerable.Range(1, 10_000).Select(i => $"o{i}"),
            _member.Ask("2", "7=2|16=10001|").Select(report => report[11])
        );
    }

    [Fact]
    public void A_member_that_reads_slowly_gets_a_burst_of_any_size_in_order()
    {
        (_member.Link.Capacity, _member.Validates) = (100_000, false);
        for (int i = 0; i < 12_000; i++)
            _member.Send(
                i % 100 == 0 ? "1" : "D",
                i % 100 == 0 ? "112=a|" : _member.OrderFields(Protected, Buy, 1, 99)
            );
        var answers = _member.Read();
        Assert.Equal(Enumerable.Range(2, 12_000), answers.Select(answer => answer.SeqNum));
        Assert.DoesNotContain(answers, answer => answer[43] is not null);
    }

    [Fact]
    public void A_cancel_just_after_the_full_fill_is_too_late()
    {
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 5, 100);
        _member.Send("D", _member.OrderFields(Protected, Buy, 5, 100));
        _member.Cancel("o1", Protected, Buy).Are("150=0", "150=F|11=o1|39=2", "35=9|11=o2|41=o1|39=2|102=0");
    }

    [Fact]
    public void A_replace_counts_what_has_been_filled()
    {
        _member.Order(Protected, Buy, 100, 100);
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 40, 100);
        _member.Replace("o1", Protected, Buy, 100, 99).Are("150=F", "150=5|39=1|14=40|151=60");
        _member.Replace("o2", Protected, Buy, 30, 99).Are("150=5|39=2|38=40|14=40|151=0");
    }

    [Theory]
    [InlineData("daily", "00:00", "2026-10-14T23:59:59", "2026-10-15T00:00:00", "2026-10-15T23:59:00")]
    [InlineData("daily", "02:30", "2026-03-29T01:59:00", "2026-03-29T03:30:00", "2026-03-30T02:29:00")]
    [InlineData("daily", "02:30", "2026-10-25T01:59:00", "2026-10-25T02:30:00", "2026-10-26T02:29:00")]
    [InlineData("weekly", "00:00", "2026-10-17T23:59:59", "2026-10-18T00:00:00", "2026-10-24T23:59:00")]
    public void A_scheduled_reset_happens_exactly_once(
        string schedule,
        string time,
        string before,
        string at,
        string beforeNext
    )
    {
        var files = Sample.Venue with
        {
            Sessions = $"comp_id,firm,role,sequence_reset\nMEMBER1,BANK1,member,{schedule}",
            Json = $$"""{ "sequenceResetTime": "{{time}}" }""",
        };
        foreach (bool isDown in (bool[])[false, true])
        {
            using var venue = new TestVenue(before, files);
            var member = venue.LogOn("MEMBER1", "");
            member.Ask("1", "112=a|").Are("34=2");
            if (isDown)
                venue.Crash(at);
            venue.MoveTo(at);
            venue.Wait(3_000);
            Assert.Equal(isDown ? [] : ["Scheduled sequence reset"], member.Read().Select(message => message[58]));

            member.NextSeqNum = 1;
            member.Connect().LogOn().Are("35=A|34=1");
            venue.Crash(beforeNext);
            venue.Wait(100);
            member.Connect().LogOn().Are("35=A|34=2");
        }
    }
}
