namespace HiMtf.Tests;

public sealed class OrderServiceTests : IDisposable
{
    private const string Mifid =
        "453=2|448=7|447=P|452=3|2376=24|448=9|447=P|452=122|528=A|1724=5|2593=1|2594=2|2595=Y|";

    private readonly TestVenue _venue = new(
        files: Sample.Venue with
        {
            Sessions =
                "comp_id,firm,role,dialect,timestamps\nMEMBER1,BANK1,member,,\nMEMBER2,BANK2,member,mifid,microseconds\nDROPCOPY1,BANK1,drop-copy,mifid,\nFEED1,VENDOR,market-data,,",
        }
    );

    private readonly TestMember _one,
        _two,
        _copy;

    public OrderServiceTests()
    {
        (_one, _two, _copy) = (_venue.LogOn("MEMBER1"), _venue.LogOn("MEMBER2"), _venue.LogOn("DROPCOPY1"));
        _two.IsMifid = _copy.IsMifid = true;
        _one.Order(Protected, Buy, 10, 100, Mifid);
        _one.Order(Protected, Sell, 10, 101);
        _one.Order(Bcp, Buy, 10, 22);
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_status_request_finds_live_and_finished_orders_of_its_own_session_only()
    {
        _two.Order(Protected, Buy, 10, 101);
        _one.Ask("H", $"11=o2|790=s|55={Protected}|54=2|").Are("150=F", "150=I|17=0|790=s|39=2|14=10|6=101");
        _one.Ask("H", $"11=o1|55={Protected}|54=1|").Are("150=I|39=0|151=10");
        _two.Ask("H", $"37=3|11=o3|55={Bcp}|54=1|").Are("150=I|37=NONE|39=8|103=5");
    }

    [Fact]
    public void A_mass_status_lists_the_live_orders_and_marks_the_last()
    {
        _one.Ask("AF", "584=m|585=7|").Are("11=o1|584=m|911=3|912=N", "11=o2|912=N", "11=o3|912=Y");
        _one.Ask("AF", $"584=m|585=1|55={Protected}|54=2|").Are("11=o2|911=1|912=Y");
        _two.Ask("AF", "584=m|585=7|").Are("150=I|39=8|911=0|912=Y");
        Assert.Equal(3, _copy.Ask("AF", "584=m|585=7|").Count(report => report[150] == "I"));
        Assert.Equal("ORDER_TYPE", _one.Ask("AF", "584=m|585=3|").Code());
    }

    [Fact]
    public void A_mass_cancel_takes_only_what_it_names_and_only_its_own()
    {
        _two.Ask("q", $"11=all|530=7|60={_two.Now}|").Are("35=r|531=7|533=0");
        _one.Ask("q", $"11=a|530=1|55={Protected}|54=2|60={_one.Now}|").Are("35=r|11=a|531=1|533=1", "150=4|11=o2");
        Assert.Equal(
            ["DUPLICATE_ORDER", "UNKNOWN_INSTRUMENT", "ORDER_TYPE"],
            ((string[])["11=a|530=7|", "11=b|530=1|55=X|", "11=c|530=3|"]).Select(fields =>
                _one.Ask("q", $"{fields}60={_one.Now}|").Code()
            )
        );

        // Entry for the auction has closed, so its order stays.
        _venue.MoveTo("2026-10-16T11:45");
        _one.Order(Protected, Buy, 10, 100);
        _one.Ask("q", $"11=d|530=7|60={_one.Now}|").Are("531=7|533=1", "150=4|11=o4");
        Assert.Equal("MARKET_CLOSED", _one.Ask("q", $"11=e|530=1|55={Bcp}|60={_one.Now}|").Code());
    }

    [Fact]
    public void A_drop_copy_gets_every_report_of_its_firm_and_recovers_like_any_session()
    {
        _copy.Read().Are("11=o1|150=0", "11=o2", "11=o3");
        _copy.Drop();
        _two.Order(Protected, Sell, 4, 100);
        _one.Order(Protected, Buy, 1, "1.001");
        _venue.Crash();
        _copy.Connect().LogOn().Are("35=A|34=7");
        _copy.Ask("2", "7=5|16=6|").Are("150=F|11=o1|43=Y", "150=8|11=o4");
        Assert.Equal(
            ["NOT_PERMITTED", "NOT_PERMITTED"],
            [_copy.Cancel("o1", Protected, Buy).Code(), _venue.LogOn("FEED1").Order(Protected, Buy, 1, 99).Code()]
        );
    }

    [Fact]
    public void The_Mifid_fields_stay_with_the_order_and_reach_only_sessions_that_take_them()
    {
        _copy.Read();
        var own = _two.Order(Protected, Sell, 4, 100, $"1=ACC|{Mifid}")[1];
        Assert.Contains($"|1=ACC|{Mifid}", own.ToString(), StringComparison.Ordinal);
        Assert.Equal(("20261014-08:00:00.000000", "20261014-08:00:00.000000"), (own[52], own[60]));
        Assert.Contains(Mifid, _copy.Read()[0].ToString(), StringComparison.Ordinal);
        Assert.Equal("60=20261014-08:00:00.000", _one.Read()[0].Show(60, 453, 528, 1724, 2593));
    }
}
