namespace HiMtf.Tests;

public sealed class CancelOnDisconnectTests
{
    [Fact]
    public void Cancel_on_disconnect_waits_out_its_grace_period()
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Sessions = "comp_id,firm,role,cancel_on_disconnect,disconnect_grace_ms\nMEMBER1,BANK1,member,yes,5000",
            }
        );
        var member = venue.LogOn("MEMBER1");
        member.Order(Protected, Buy, 1, 99);
        member.LogOut();
        venue.Wait(4_700);
        member.Connect().LogOn("141=Y|").Are("35=A");
        venue.Wait(10_000);
        Assert.Empty(member.Read());
        venue.Crash();
        venue.Wait(5_000);
        member.Connect().LogOn("141=Y|").Are("35=A", "150=4|11=o1|58=Cancelled on disconnect");
    }
}
