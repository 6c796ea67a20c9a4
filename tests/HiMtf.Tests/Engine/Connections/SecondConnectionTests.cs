namespace HiMtf.Tests;

public sealed class SecondConnectionTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public SecondConnectionTests() => _member = _venue.LogOn("MEMBER2");

    public void Dispose() => _venue.Dispose();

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
}
