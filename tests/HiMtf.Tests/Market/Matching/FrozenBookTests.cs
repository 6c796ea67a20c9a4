using HiMtf.Engine.Recovery;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>A member cannot take an order out between the close of entry and the uncrossing, by any means.</summary>
public sealed class FrozenBookTests : IDisposable
{
    private readonly TestVenue _venue = new(
        "2026-10-15T10:00:00",
        Sample.Venue with
        {
            Sessions = "comp_id,firm,role,cancel_on_disconnect\nMEMBER1,BANK1,member,yes\nMEMBER2,BANK2,member,",
        }
    );

    private readonly TestMember _buyer;

    public FrozenBookTests()
    {
        _buyer = _venue.LogOn("MEMBER1");
        _buyer.Order(Lajatico, Buy, 100, 49, "59=6|432=20261023|");
        _venue.LogOn("MEMBER2").Order(Lajatico, Sell, 60, 49);
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void After_a_crash_a_session_has_been_away_since_the_journal_ended()
    {
        _venue.Crash("2026-10-19T10:00:00");

        var reports = _buyer
            .Connect()
            .LogOn("141=Y|")
            .Where(message => message.Type == "8" && message[150] != "0")
            .ToList();

        reports.Are("150=4|14=0");
        Assert.StartsWith("20261015-08:00:0", reports[0][60]);
    }

    [Fact]
    public void An_order_takes_part_if_its_session_leaves_after_entry_has_closed_and_the_rest_is_then_cancelled()
    {
        _venue.MoveTo("2026-10-16T11:45:10");
        _buyer.LogOut();
        _venue.Wait(2_000);
        _venue.MoveTo("2026-10-16T11:47:00");

        _buyer.Connect().LogOn("141=Y|").Are("35=A", "150=F|32=60", "150=4|14=60");
    }

    [Fact]
    public void A_firm_s_own_kill_switch_waits_for_the_uncrossing_even_if_the_firm_resumes()
    {
        _venue.MoveTo("2026-10-16T11:45:10");
        _venue.Execute(new SuspendFirm("BANK1", true, IsByFirm: true));
        _venue.Execute(new SuspendFirm("BANK1", false, IsByFirm: true));
        Assert.Empty(Reports());

        _venue.MoveTo("2026-10-16T11:47:00");
        Reports().Are("150=F|32=60", "150=4|14=60");
        Verifier.Run(_venue.Disk);
    }

    [Fact]
    public void The_operator_s_kill_switch_does_not_wait()
    {
        _venue.MoveTo("2026-10-16T11:45:10");
        _venue.Execute(new SuspendFirm("BANK1", true));
        Reports().Are("150=4|14=0");
    }

    [Fact]
    public void A_risk_limit_s_cancel_action_waits_for_the_uncrossing()
    {
        _venue.Execute(
            new SetRiskLimits(new("BANK1"), new() { [RiskMeasure.MaxOrderQuantity] = 5 }, OnBreach: BreachAction.Cancel)
        );
        _venue.MoveTo("2026-10-16T11:45:10");
        _buyer.Send("D", _buyer.OrderFields(Protected, Buy, 6, 99));
        Reports().Are("150=8");

        _venue.MoveTo("2026-10-16T11:47:00");
        Reports().Are("150=F|32=60", "150=4|14=60");
    }

    private List<Wire> Reports() => _buyer.Read().FindAll(message => message.Type == "8");
}
