using HiMtf.Engine.Recovery;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>A record means the same whatever is reloaded after it.</summary>
public sealed class ReloadHistoryTests : IDisposable
{
    private readonly TestVenue _venue = new();

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData(Protected, "aim", 1, 99, "126=20261014-12:00:00.000")]
    [InlineData(Protected, "order-driven", 1, 99, "126=20261014-12:00:00.000")]
    [InlineData(Aim, "hi-cert", 500, 3, "432=20261016")]
    public void An_order_keeps_its_expiry_when_its_instrument_changes_segment(
        string isin,
        string segment,
        int quantity,
        int price,
        string expiry
    )
    {
        var member = _venue.LogOn("MEMBER1");
        member.Order(isin, Buy, quantity, price, $"59=6|{expiry}|");
        member.Cancel("o1", isin, Buy);
        MoveToSegment(isin, segment);

        member.Ask("H", $"11=o1|55={isin}|54=1|").Are($"150=I|39=4|{expiry}");
        member.Ask("2", "7=4|16=4|").Are($"150=I|{expiry}");
        Assert.Contains(expiry, Exports.Rows(_venue.Disk, "messages", "message").Last(row => row.Contains("150=I")));
        Verifier.Run(_venue.Disk);
    }

    [Fact]
    public void A_cancelled_trade_comes_off_the_firm_that_made_it()
    {
        var (one, two, copy) = (_venue.LogOn("MEMBER1"), _venue.LogOn("MEMBER2"), _venue.LogOn("DROPCOPY1"));
        var seller = _venue.LogOn("SPECIALIST1");
        one.Order(Protected, Buy, 10, 100);
        two.Order(Protected, Buy, 5, 100);
        two.Order(Protected, Buy, 5, 100);
        seller.Order(Protected, Sell, 20, 100);
        copy.Read();
        Reload("MEMBER1,BANK1", "MEMBER1,BANK2");
        Assert.Empty(_venue.Execute(new CancelTrade(1, 50)).Faults);

        copy.Read().Are("150=H|32=10");
        Assert.Equal(
            ["BANK1 0 0", "BANK2 2 10", "SPEC 2 10"],
            Exports.Rows(_venue.Disk, "otr", "firm", "trades", "trade_volume")
        );
        Assert.Equal("cancelled BANK1", Exports.Rows(_venue.Disk, "trades", "event", "buyer")[^1]);
        Assert.Contains("REMH BANK1", Exports.Rows(_venue.Disk, "orders", "event", "submitting_entity"));
        _venue.MoveTo("2026-10-15T10:00:00");
        Verifier.Run(_venue.Disk);
    }

    [Fact]
    public void The_ratios_of_a_certificate_that_left_its_segment_and_its_specialist_are_kept()
    {
        var specialist = _venue.LogOn("SPECIALIST1");
        specialist.Quote(Protected, 99, 101);
        specialist.Ask("Z", "117=z|298=4|");
        MoveToSegment(Protected, "order-driven");
        _venue.MoveTo("2026-10-15T10:00:00");
        Assert.Equal(["SPEC specialist 4"], Exports.Rows(_venue.Disk, "otr", "firm", "role", "orders"));
    }

    [Fact]
    public void A_trade_in_a_share_is_no_error_trade_once_the_share_is_a_certificate()
    {
        _venue.LogOn("MEMBER1").Order(Aim, Buy, 500, 3);
        _venue.LogOn("MEMBER2").Order(Aim, Sell, 500, 3);
        MoveToSegment(Aim, "hi-cert");
        Assert.Equal(CommandStatus.Refused, _venue.Execute(new CancelTrade(1, 1)).Status);
    }

    [Theory]
    [InlineData("141=Y|", "DROPCOPY1,BANK2,drop-copy")]
    [InlineData("", "DROPCOPY1,BANK2,drop-copy")]
    [InlineData("789=1|", "DROPCOPY1,BANK2,member")]
    public void A_drop_copy_that_moves_to_another_firm_gets_nothing_of_the_old_one(string logon, string newRow)
    {
        _venue.LogOn("MEMBER1").Order(Protected, Buy, 1, 99, "1=SECRET|");
        Reload("DROPCOPY1,BANK1,drop-copy", newRow);
        _venue.LogOn("MEMBER2").Order(Protected, Buy, 1, 98, "1=OWN|");
        _venue.Crash();

        var copy = _venue.Connect("DROPCOPY1");
        var accounts = copy.LogOn(logon).Concat(copy.Ask("2", "7=1|16=0|")).Select(message => message[1]).ToList();
        Assert.DoesNotContain("SECRET", accounts);
        Assert.Equal(newRow.EndsWith("drop-copy", StringComparison.Ordinal), accounts.Contains("OWN"));
    }

    [Fact]
    public void A_drop_copy_gets_what_the_reload_that_moves_it_does_to_its_new_firm()
    {
        _venue.LogOn("MEMBER2").Order(Bcp, Buy, 1, 21.8m);
        _venue.Files = _venue.Files with { Instruments = _venue.Files.Instruments.Replace(",21.80,", ",40,") };
        Reload("DROPCOPY1,BANK1", "DROPCOPY1,BANK2");
        _venue.Connect("DROPCOPY1").LogOn("141=Y|").Are("35=A", "150=4");
    }

    private void Reload(string oldRow, string newRow)
    {
        string sessions = _venue.Files.Sessions.Replace(oldRow, newRow, StringComparison.Ordinal);
        Assert.Empty(_venue.Reload(_venue.Files with { Sessions = sessions }).Faults);
    }

    private void MoveToSegment(string isin, string segment)
    {
        string instruments = $"isin,name,segment,reference_price,tick,type\n{isin},MOVED,{segment},100,0.01,BULL";
        Assert.Empty(_venue.Reload(_venue.Files with { Instruments = instruments }).Faults);
    }
}
