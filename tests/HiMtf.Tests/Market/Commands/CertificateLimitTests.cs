using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>What moves or lifts a certificate's limits.</summary>
public sealed class CertificateLimitTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _specialist;
    private readonly TestMember _one;
    private readonly TestMember _two;

    public CertificateLimitTests()
    {
        _specialist = _venue.LogOn("SPECIALIST1");
        _one = _venue.LogOn("MEMBER1");
        _two = _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Stress_is_declared_for_a_group_and_members_are_told()
    {
        _venue.Execute(new DeclareStress([], ["leveraged"], true));
        _one.Read().Are($"35=B|148=Market stress declared|58=Stressed market conditions apply to {Bull}, {Call}.");
        _venue.Execute(new DeclareStress([Bull], [], false));
        Assert.Equal(
            [false, false, true],
            ((string[])[Protected, Bull, Call]).Select(isin => _venue.View(isin).IsStressed)
        );
        Assert.Equal(CommandStatus.NotFound, _venue.Execute(new DeclareStress([Aim], [], true)).Status);
    }

    [Fact]
    public void An_operator_can_switch_either_limit_off()
    {
        _venue.Execute(new SetLimits(Protected, SetLimits.Off, SetLimits.Off));
        _two.Order(Protected, Sell, 1, 500);
        _one.Order(Protected, Buy, 1, 500).Are("35=B", "150=0", "150=F");
        _venue.Execute(new SetLimits(Protected, SetLimits.FromRulebook));
        _one.Read().Are("35=B");
        Assert.Equal("PRICE_COLLAR", _one.Order(Protected, Buy, 1, 500).Code());
    }

    [Fact]
    public void The_close_rolls_the_reference_price_and_every_limit_with_it()
    {
        _venue.Execute(new SetReferencePrice(Protected, 92));
        _specialist.Quote(Protected, 89, 91);
        _specialist.Quote(Bull, "2.1", "2.2");
        _one.Order(Protected, Sell, 1, 89, "59=1|");
        _venue.MoveTo("2026-10-15T10:00");
        var view = _venue.View(Protected);
        Assert.Equal(
            (89, 30, 6, 6, 112_359),
            (view.ReferencePrice, view.CollarPercent, view.Limit2Percent, view.SpreadPercent, view.MaxQuantity)
        );
        Assert.Equal(
            (2.15m, 0.004m, null),
            (_venue.View(Bull).ReferencePrice, _venue.View(Call).ReferencePrice, view.Bid)
        );
    }
}
