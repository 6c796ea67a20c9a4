using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>An answer never claims more than was done.</summary>
public sealed class AnswersAreTrueTests : PromiseFixture
{
    [Fact]
    public void The_journal_verifies_after_a_rate_limit_is_changed_and_changed_back()
    {
        var slow = WithSessions("SLOW1,BANK3,member,1");
        Start(slow);
        var member = Market.LogOn("SLOW1");
        member.Order(Protected, Buy, 1, 99);
        Reload(WithSessions("SLOW1,BANK3,member,2"));
        Reload(slow);

        Assert.Equal("0", member.Order(Protected, Buy, 1, 99).Single()[150]);
        Assert.Equal(2, Engine.Recovery.Verifier.Run(Market.Disk).Requests);
    }

    [Fact]
    public void A_mass_request_obeys_its_segment_and_its_account()
    {
        Start();
        One.Order(Lajatico, Buy, 1, 49);
        One.Order(Protected, Buy, 1, 99, "1=A|");
        One.Order(Protected, Buy, 1, 98);

        One.Ask("AF", "584=s|585=7|336=order-driven|").Are("11=o1|911=1");
        One.Ask("AF", "584=t|585=7|1=A|").Are("11=o2|911=1");
        One.Ask("q", $"11=m|530=6|336=hi-cert|{Now}").Are("531=6|533=2", "11=o2|150=4", "11=o3|150=4");
    }

    [Theory]
    [InlineData("AF", $"584=s|585=7|55={Bull}|")]
    [InlineData("AF", "584=s|585=7|336=evening|")]
    [InlineData("AF", "584=s|585=7|625=1|")]
    [InlineData("q", $"11=m|530=7|167=CS|{Now}")]
    public void A_criterion_that_is_not_obeyed_is_refused(string type, string fields)
    {
        Start();
        One.Order(Protected, Buy, 1, 99);

        Assert.Equal("ORDER_TYPE", Assert.Single(One.Ask(type, fields)).Code);
    }

    [Theory]
    [InlineData("2026-10-14T17:35:00")]
    [InlineData("2026-10-16T11:45:30")]
    public void A_cancel_of_everything_says_what_it_has_left_and_why(string time)
    {
        Start();
        One.Order(Lajatico, Buy, 1, 49, "59=6|432=20261023|");
        Market.MoveTo(time);

        var answer = Assert.Single(One.Ask("q", $"11=m|530=7|{Now}"));

        Assert.Equal("0", answer[533]);
        answer[58].Says("MARKET_CLOSED", "1 order stays live", "entry hours");
    }

    [Fact]
    public void Two_firms_mass_cancels_get_ids_of_the_venue_s_and_a_refusal_gets_its_reason()
    {
        Start();

        string[] ids = [.. new[] { One, Two }.Select(member => member.Ask("q", $"11=1|530=7|{Now}")[0][37])];

        Assert.Distinct([.. ids, "1"]);
        One.Ask("q", $"11=1|530=7|{Now}").Are("531=0|532=0");
    }

    [Fact]
    public void A_mass_quote_s_answer_lists_every_refusal()
    {
        const int Instruments = 500;
        var rows = Enumerable
            .Range(0, Instruments)
            .Select(i => $"{IsinOf(1_000 + i)},SAMPLE,hi-cert,100,1,INV CP,09:05,17:30,SPEC,");
        Start(Sample.Venue with { Instruments = string.Join('\n', [Sample.Venue.Instruments, .. rows]) });
        var entries = Enumerable
            .Range(0, Instruments)
            .Select(i => $"299={i}|55={IsinOf(1_000 + i)}|132=99.00{i % 2}|134=1|");

        var answer = Assert.Single(MassQuote("", [.. entries]));

        Assert.Equal(Enumerable.Range(0, Instruments).Where(i => i % 2 == 1).Select(i => $"{i}"), answer.All(299));
    }

    [Fact]
    public void It_repeats_the_request_s_id_and_level()
    {
        Start();

        MassQuote("131=7|301=2|", $"299=a|55={Protected}|132=99|134=1|").Are("35=b|131=7|297=0|301=2");
    }

    [Fact]
    public void It_lists_the_entries_that_a_later_one_has_replaced()
    {
        Start();

        var answer = Assert.Single(
            MassQuote("", [.. "789".Select(last => $"299={last}|55={Protected}|132=9{last}|134=1|")])
        );

        Assert.Equal(["7", "8"], answer.All(299));
        answer[58].Says("entry 7 does not stand");
    }

    [Fact]
    public void The_cancel_of_a_trade_names_the_account_that_the_fill_had()
    {
        Start();
        One.Order(Protected, Buy, 2, 100, "1=A|");
        Two.Order(Protected, Sell, 1, 100);
        One.Replace("o1", Protected, Buy, 2, 99, "1=B|").Are("150=F|1=A", "150=5|1=B");

        Execute(new CancelTrade(1, 50));

        Executions(One.Read()).Are("150=H|1=A");
        One.Cancel("o2", Protected, Buy).Are("150=4|1=B");
    }

    [Fact]
    public void The_status_of_an_earlier_day_s_order_does_not_read_as_never_traded()
    {
        Start();
        One.Order(Lajatico, Buy, 1, 49);
        Two.Order(Lajatico, Sell, 1, 49);
        Market.MoveTo("2026-10-19T10:00:00");
        One.Read().Are("150=F");

        var status = Assert.Single(One.Ask("H", $"11=o1|{TestMember.Names(Lajatico)}54=1|"));

        status[58].Says("only today's orders", "may have traded", "order record");
    }

    [Fact]
    public void No_increment_leaves_a_subscriber_s_book_crossed()
    {
        Start();
        for (int level = 0; level < 400; level++)
            Two.Order(Protected, Sell, 1, 95 + (level * 0.01m));
        var feed = Market.LogOn("FEED1");
        var messages = feed.Ask("V", $"262=b|263=1|264=0|265=1|267=2|269=0|269=1|146=1|55={Protected}|");
        Market.Wait(100);
        messages.AddRange(feed.Read());
        HashSet<(string Side, decimal Price)> book = [];

        One.Order(Protected, Buy, 301, 97.99);
        Market.Wait(100);

        foreach (var message in messages.Concat(feed.Read()))
        {
            var actions = message.Type == "X" ? message.All(279) : message.All(269).Select(_ => "0");
            foreach (var (action, side, price) in actions.Zip(message.All(269), message.All(270).Select(Number)))
                _ = action == "2" ? book.Remove((side, price)) : book.Add((side, price));
            Assert.False(
                Prices("0").Max() >= Prices("1").Min(),
                $"The book is crossed after message {message.SeqNum}."
            );
        }

        Assert.Equal((97.99m, 98m, 101), (Prices("0").Max(), Prices("1").Min(), book.Count));

        IEnumerable<decimal?> Prices(string side) =>
            book.Where(level => level.Side == side).Select(level => (decimal?)level.Price);
    }

    [Fact]
    public void A_subscriber_to_the_list_learns_of_a_listing_a_halt_and_a_removal()
    {
        Start();
        var feed = Market.LogOn("FEED1");
        feed.Ask("x", "320=list|559=4|263=1|").Are("560=0|393=7");
        string added = IsinOf(5);

        Reload(
            Sample.Venue with
            {
                Instruments = $"{Sample.Venue.Instruments}\n{added},NEW,hi-cert,5,1,CALL,09:05,17:30,SPEC,",
            }
        );
        Assert.Equal($"{added} status=listed", NextChange());
        Execute(new HaltInstrument(Bull, true));
        Assert.Equal($"{Bull} status=halted", NextChange());
        Reload(Sample.Venue);
        Assert.Equal($"{added} status=delisted", NextChange());

        string NextChange()
        {
            Market.Wait(100);
            var list = Assert.Single(feed.Read(), message => message.Type == "y");
            return $"{Assert.Single(list.All(48))} {list.All(872).Single(term => term.StartsWith("status", StringComparison.Ordinal))}";
        }
    }

    [Fact]
    public void A_message_that_is_not_offered_is_rejected_by_its_id()
    {
        Start();

        One.Ask("R", $"131=mine|146=1|55={Protected}|").Are("35=j|372=R|379=mine|380=3");
    }

    [Fact]
    public void An_order_may_ask_to_outlast_a_failure_unless_a_disconnection_cancels_it()
    {
        Start(
            Sample.Venue with
            {
                Sessions = "comp_id,firm,role,cancel_on_disconnect\nMEMBER1,BANK1,member,no\nMEMBER2,BANK2,member,yes",
            }
        );

        Assert.Equal("OK", One.Order(Protected, Buy, 1, 99, "18=H|").Code());
        Assert.Equal("ORDER_TYPE", Two.Order(Protected, Buy, 1, 99, "18=H|").Code());
    }

    [Theory]
    [InlineData("38=1|40=4|44=99|99=99|")]
    [InlineData("38=1|40=P|18=M|")]
    [InlineData("38=1|40=2|")]
    public void A_reject_names_no_order_type_without_the_fields_that_go_with_it(string terms)
    {
        Start();

        var reject = Assert.Single(One.Ask("D", $"11=a|55={Protected}|54=1|{Now}{terms}"));

        Assert.Equal("150=8", reject.Show(150, 40));
    }

    [Theory]
    [InlineData($"298=1|1=Y|295=1|55={Protected}|", "297=9")]
    [InlineData("298=4|1=Y|", "297=4")]
    public void A_quote_cancel_obeys_its_account_and_says_that_others_stay(string fields, string status)
    {
        Start();
        var specialist = Market.LogOn("SPECIALIST1");
        specialist.Ask("S", $"117=q|1=X|55={Protected}|133=101|135=1|");

        specialist.Ask("Z", $"117=z|{fields}").Are($"{status}|58=Quotes of other accounts stay live");

        One.Order(Protected, Buy, 1, 101).Are("150=0", "150=F");
    }

    [Fact]
    public void A_client_s_cancel_of_all_quotes_reaches_those_on_the_firm_s_other_session()
    {
        Start(WithSessions("SPECIALIST2,SPEC,specialist,0"));
        Market.LogOn("SPECIALIST1").Ask("S", $"117=q|55={Protected}|133=101|135=1|", header: "115=A|");

        Market.LogOn("SPECIALIST2").Ask("Z", "117=z|298=4|", header: "115=A|").Are("297=4");

        One.Order(Protected, Buy, 1, 101).Are("150=0");
    }

    [Fact]
    public void A_subscription_to_a_list_that_is_empty_so_far_is_served()
    {
        Start();
        One.Ask("x", "320=list|559=3|336=bit-eq|263=1|").Are("560=2");
        One.Ask("e", $"324=status|55={Aim}|263=1|").Are("336=aim");

        Reload(
            Sample.Venue with
            {
                Instruments = Sample.Venue.Instruments.Replace(",aim,", ",bit-eq,", StringComparison.Ordinal),
            }
        );
        Market.Wait(100);

        One.Read().Are($"35=y|48={Aim}", "35=f|336=bit-eq");
    }

    private List<Wire> MassQuote(string head, params string[] entries) =>
        Market
            .LogOn("SPECIALIST1")
            .Ask("i", $"{head}117=m|296=1|302=s|304={entries.Length}|295={entries.Length}|{string.Concat(entries)}");
}
