namespace HiMtf.Tests;

/// <summary>What members behind a hub or an order management system rely on.</summary>
public sealed class HubMemberTests : IDisposable
{
    private const string Route = "115=CLIENTA|116=DESK|144=MILAN|50=TRADER1|142=ROME|";
    private const string Reversed = "128=CLIENTA|129=DESK|145=MILAN|57=TRADER1|143=ROME";

    private static readonly Files _files = Sample.Venue with
    {
        Sessions = """
            comp_id,firm,role,tps,dialect,reset_on_logon
            MEMBER1,BANK1,member,0,,
            MEMBER1B,BANK1,member,0,mifid,yes
            MEMBER2,BANK2,member,0,,
            SPECIALIST1,SPEC,specialist,0,,
            DROPCOPY1,BANK1,drop-copy,,,
            """,
    };

    private readonly TestVenue _venue = new(files: _files);

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Every_report_of_an_order_goes_back_by_its_route_also_after_a_restart_and_in_a_resend()
    {
        var hub = _venue.LogOn("MEMBER1");
        hub.Ask("D", hub.OrderFields(Aim, Buy, 1000, 3, "59=6|432=20261015|"), header: Route).Are($"150=0|{Reversed}");
        _venue.Crash("2026-10-15T10:00:00");
        hub.Connect().LogOn();

        _venue.LogOn("MEMBER2").Order(Aim, Sell, 500, 3);
        _venue.MoveTo("2026-10-15T18:00:00");

        hub.Read().Are($"150=F|{Reversed}", $"150=C|{Reversed}");
        hub.Ask("2", "7=2|16=2|").Are($"150=0|43=Y|{Reversed}");
    }

    [Fact]
    public void A_later_request_changes_only_the_routing_fields_that_it_has()
    {
        var hub = _venue.LogOn("MEMBER1");
        hub.Ask("D", hub.OrderFields(Protected, Buy, 10, 99), header: Route);
        hub.Ask("G", hub.OrderFields(Protected, Buy, 10, 98, "41=o1|"), header: "50=TRADER2|")
            .Are("150=5|128=CLIENTA|57=TRADER2");
        hub.Cancel("o2", Protected, Buy).Are("150=4|128=CLIENTA|57=TRADER2");
    }

    [Theory]
    [InlineData("D", "11=a|55=NOSUCH|54=1|60=20261014-08:00:00|38=1|40=2|44=1|", "8")]
    [InlineData("F", $"11=a|41=none|55={Protected}|54=1|60=20261014-08:00:00|", "9")]
    [InlineData("H", $"11=none|55={Protected}|54=1|", "8")]
    [InlineData("AF", "584=a|585=7|", "8")]
    [InlineData("q", "11=a|530=7|60=20261014-08:00:00|", "r")]
    [InlineData("S", $"117=a|55={Protected}|132=99|134=1|", "AI")]
    [InlineData("i", $"117=a|296=1|302=s|304=1|295=1|299=a|55={Protected}|132=99|134=1|", "b")]
    [InlineData("Z", "117=a|298=4|", "AI")]
    [InlineData("V", $"262=a|263=0|264=0|267=1|269=0|146=1|55={Protected}|", "W")]
    [InlineData("x", "320=a|559=4|", "y")]
    [InlineData("B", "148=h|33=1|58=t|", "j")]
    public void Every_answer_goes_back_by_the_route_of_its_request(string type, string fields, string answer) =>
        _venue.LogOn("SPECIALIST1").Ask(type, fields, header: Route).Are($"35={answer}|{Reversed}");

    [Fact]
    public void A_drop_copy_says_which_session_each_order_is_from()
    {
        var copy = _venue.LogOn("DROPCOPY1");
        var hub = _venue.LogOn("MEMBER1");
        hub.Ask("D", hub.OrderFields(Protected, Buy, 10, 99), header: Route);
        _venue.LogOn("MEMBER1B").Order(Protected, Buy, 10, 99);

        var copies = copy.Read();
        copies.Are("11=o1|115=MEMBER1", "11=o1|115=MEMBER1B");
        Assert.Null(copies[0][128]);
        copy.Ask("AF", "584=a|585=7|").Are("150=I|115=MEMBER1", "150=I|115=MEMBER1B");
    }

    [Fact]
    public void A_replace_keeps_each_account_party_and_capacity_field_that_it_does_not_carry()
    {
        var member = _venue.LogOn("MEMBER1B");
        member.IsMifid = true;
        member.Order(Protected, Buy, 10, 99, "1=ACC|453=2|448=7|447=P|452=3|448=8|447=P|452=12|528=A|1724=5|");

        var report = Assert.Single(member.Replace("o1", Protected, Buy, 10, 98, "453=1|448=9|447=P|452=12|528=P|"));

        Assert.Equal("1=ACC|453=2|528=P|1724=5", report.Show(1, 453, 528, 1724));
        Assert.Equal(["7", "9"], report.All(448));
        Assert.Equal(
            "ACC 7 9 DEAL",
            Exports.Rows(_venue.Disk, "orders", "account", "client_id", "execution_within_firm", "trading_capacity")[^1]
        );
    }

    [Fact]
    public void An_order_sent_again_with_PossResend_gets_its_status()
    {
        var member = _venue.LogOn("MEMBER1");
        string order = member.OrderFields(Protected, Buy, 10, 99);
        member.Ask("D", order, header: "97=Y|").Are("150=0");
        _venue.LogOn("MEMBER2").Order(Protected, Sell, 4, 99);
        member.Read();

        member.Ask("D", order, header: "97=Y|").Are("150=I|39=1|11=o1|37=1|14=4|151=6");
    }

    [Theory]
    [InlineData(7)]
    [InlineData(5)]
    public void A_replace_to_no_more_than_is_filled_ends_the_order(int quantity)
    {
        var (member, other) = (_venue.LogOn("MEMBER1"), _venue.LogOn("MEMBER2"));
        other.Order(Protected, Sell, 7, 100);
        member.Order(Protected, Buy, 10, 100);

        member.Replace("o1", Protected, Buy, quantity, 100).Are("150=5|38=7|39=2|14=7|151=0");
        other.Read();
        other.Order(Protected, Sell, 3, 100).Are("150=0");
    }

    [Theory]
    [InlineData("41=o2|37=1|")]
    [InlineData("37=1|")]
    [InlineData("41=o2|")]
    public void A_cancel_after_a_refused_replace_finds_the_order(string names)
    {
        var member = _venue.LogOn("MEMBER1");
        member.Order(Protected, Buy, 10, 99);
        Assert.Equal("TICK", member.Replace("o1", Protected, Buy, 10, "99.001").Code());

        member.Ask("F", $"11=c|{names}55={Protected}|54=1|60={member.Now}|").Are("150=4|37=1|11=c|41=o1");
    }

    [Fact]
    public void An_OrderID_finds_no_order_of_another_session()
    {
        _venue.LogOn("MEMBER1").Order(Protected, Buy, 10, 99);
        var other = _venue.LogOn("MEMBER1B");
        other.Ask("F", $"11=c|37=1|55={Protected}|54=1|60={other.Now}|").Are("35=9|37=NONE|41=NONE|102=1");
    }

    [Fact]
    public void A_replace_with_no_quantity_is_told_so()
    {
        var member = _venue.LogOn("MEMBER1");
        member.Order(Protected, Buy, 10, 99);
        var answer = member.Ask("G", $"11=r|41=o1|55={Protected}|54=1|60={member.Now}|40=2|44=98|");
        Assert.Matches(@"^LOT: .*\(38\).*missing", answer[0][58]);
    }

    [Theory]
    [InlineData("98=0|108=30|8013=Y|", "8013")]
    [InlineData("98=0|", "108")]
    [InlineData("98=1|108=30|", "98")]
    [InlineData("98=0|108=soon|", "108")]
    [InlineData("98=0|108=30|141=yes|", "141")]
    public void A_Logon_with_an_invalid_field_gets_a_Logout_that_names_it(string fields, string tag)
    {
        var member = _venue.Connect("MEMBER1");

        var logout = Assert.Single(member.Ask("A", fields));

        Assert.Equal("5", logout.Type);
        Assert.Contains($"({tag})", logout[58], StringComparison.Ordinal);
        Assert.True(member.Link.HasEnded);
        _venue.Wait(600);
        _venue.LogOn("MEMBER1");
    }

    [Fact]
    public void A_reset_in_mid_session_is_confirmed_also_for_a_session_that_always_resets() =>
        _venue.LogOn("MEMBER1B").LogOn("141=Y|").Are("35=A|34=1|141=Y");
}
