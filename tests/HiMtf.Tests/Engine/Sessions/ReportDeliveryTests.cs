namespace HiMtf.Tests;

/// <summary>No report is lost with a connection or a crash.</summary>
public sealed class ReportDeliveryTests : IDisposable
{
    private readonly TestVenue _venue = new(start: false) { SegmentBytes = 8_000 };
    private readonly TestMember _member;

    public ReportDeliveryTests()
    {
        _venue.Start();
        _member = _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Reports_wait_for_a_member_and_survive_its_reset()
    {
        _member.Order(Protected, Buy, 10, 100);
        _member.LogOut();
        var other = _venue.LogOn("MEMBER1");
        other.Order(Protected, Sell, 1, 100);
        other.Order(Protected, Sell, 2, 100);
        _venue.Crash();

        var carried = _member.Connect().LogOn("141=Y|");
        carried.Are("35=A|34=1", "34=2|32=1", "34=3|32=2");
        Assert.DoesNotContain(carried, message => (message[43] ?? message[97]) is not null);
        _member.Ask("2", "7=3|16=0|").Are($"34=3|43=Y|32=2|122={carried[2][52]}");
        _member.LogOut();
        _member.Connect().LogOn("141=Y|").Are("35=A");
    }

    [Fact]
    public void A_report_that_may_not_have_been_sent_comes_again_as_a_possible_resend()
    {
        _member.Order(Protected, Buy, 1, 99);
        _member.ConfirmReading();
        string execId = _member.Order(Protected, Buy, 1, 99)[0][17];
        _venue.Crash();
        _member.Connect().LogOn("141=Y|").Are("35=A", $"34=2|97=Y|11=o2|17={execId}");
    }

    [Fact]
    public void A_report_written_to_a_dead_line_is_not_lost()
    {
        _member.Order(Protected, Buy, 1, 100);
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 1, 100);
        _venue.Wait(1_000);
        _member.Drop();
        _member.Connect().LogOn("141=Y|").Are("35=A", "97=Y|150=0", "97=Y|150=F");
    }
}
