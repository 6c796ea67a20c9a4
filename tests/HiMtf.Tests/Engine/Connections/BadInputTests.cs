using HiMtf.Engine.Connections;

namespace HiMtf.Tests;

public sealed class BadInputTests : IDisposable
{
    private readonly TestVenue _venue = new(options: new VenueOptions { MaxPendingConnections = 3 });
    private readonly TestMember _bystander;

    public BadInputTests() => _bystander = _venue.LogOn("MEMBER2");

    public void Dispose()
    {
        _bystander.Order(Protected, Buy, 1, 90).Are("150=0");
        _venue.Dispose();
    }

    [Theory]
    [InlineData("GET / HTTP/1.1\r\n")]
    [InlineData("8=FIX.4.4|9=999999999|")]
    [InlineData("8=FIX.4.4|9=5|35=A|10=000|")]
    public void A_stranger_that_speaks_no_Fix_is_closed_at_once(string bytes)
    {
        var stranger = _venue.Connect("MEMBER1");
        stranger.Link.Write(Wire.Bytes(bytes));
        Assert.Empty(stranger.Read());
        Assert.True(stranger.Link.HasEnded);
    }

    [Fact]
    public void A_connection_that_never_logs_on_is_closed_after_five_seconds()
    {
        var silent = _venue.Connect("MEMBER1");
        _venue.Settle();
        _venue.Wait(4_900);
        Assert.False(silent.Link.HasEnded);
        _venue.Wait(100);
        Assert.True(silent.Link.HasEnded);
    }

    [Fact]
    public void Idle_connections_cannot_keep_a_member_out()
    {
        var idle = Enumerable.Range(0, 5).Select(_ => _venue.Connect("MEMBER1")).ToList();
        _venue.LogOn("MEMBER1");
        Assert.Equal([true, true, true, false, false], idle.Select(member => member.Link.HasEnded));
    }

    [Fact]
    public void An_oversized_message_gets_a_Logout_that_names_the_limit()
    {
        var member = _venue.LogOn("MEMBER1");
        member.Link.Write(Wire.Bytes("8=FIX.4.4|9=65001|35=D|"));
        member.Read().Are("35=5|58=BodyLength(9) is over the limit of 65000");
        Assert.True(member.Link.HasEnded);
    }

    [Fact]
    public void The_largest_message_is_taken()
    {
        var member = _venue.LogOn("MEMBER1");
        for (int i = 0; i < 40; i++)
            member.Send("D", member.OrderFields(Protected, Sell, 1, 110, $"58={new string('x', 64_800)}|"));
        Assert.Equal(Enumerable.Repeat("0", 40), member.Read().Select(report => report[150]));
    }

    [Fact]
    public void A_garbled_frame_is_ignored_and_its_gap_is_asked_for()
    {
        var member = _venue.LogOn("MEMBER1");
        member.Link.Write(Wire.Bytes(member.Compose("0", "").Replace("HIMTF", "HIMTG", StringComparison.Ordinal)));
        member.Ask("0").Are("35=2|7=2|16=0");
    }

    [Fact]
    public void What_the_venue_cannot_keep_or_use_is_refused_by_name()
    {
        var member = _venue.LogOn("MEMBER1");
        member.Ask("D", $"11={new string('x', 65)}|55={Aim}|54=1|60={member.Now}|40=2|").Are("35=3|371=11|373=5");
        member.Ask("C", "164=a|94=0|147=hello|33=1|58=text|").Are("35=j|372=C|380=3");
        Assert.Empty(member.Ask("j", "372=8|380=0|"));
    }
}
