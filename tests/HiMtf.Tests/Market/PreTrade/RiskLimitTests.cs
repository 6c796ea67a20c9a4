using HiMtf.Engine.Recovery;
using HiMtf.Market.Commands;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>What the market model leaves out: a reject's words, and the limits' way through storage.</summary>
public class RiskLimitTests
{
    private const string OpenValueOfAMillion = "firm,max_open_value\nBANK1,1000000";

    [Fact]
    public void A_reject_says_the_most_that_would_pass_and_that_much_passes()
    {
        using var venue = VenueWith(OpenValueOfAMillion);
        var member = venue.LogOn("MEMBER1");
        Answer(member.Order(Protected, Buy, 9_950, 100)).Are("150=0");

        Assert.Equal(
            "RISK_LIMIT: max_open_value of BANK1 is 1000000 and 995000 is used; at 99.00 the most is 50",
            Answer(member.Order(Protected, Buy, 51, "99.00"))[0][58]
        );
        Answer(member.Order(Protected, Buy, 50, 99)).Are("150=0");
    }

    [Fact]
    public void A_block_outlasts_a_snapshot_a_restart_and_midnight()
    {
        using var venue = VenueWith("firm,max_order_quantity,on_breach\nBANK1,10,block", segmentBytes: 1);
        Assert.Equal("RISK_LIMIT", Answer(venue.LogOn("MEMBER1").Order(Protected, Buy, 11, 99)).Code());
        long sinceUs = venue.State.Market.Risk.Scopes[0].BlockCause.SinceUs.Value;

        venue.Crash();
        Snapshots.TakeNext(venue.Disk);
        venue.Crash("2026-10-15T10:00:00");
        var member = venue.LogOn("MEMBER1");
        Assert.Equal("RISK_BLOCKED", Answer(member.Order(Protected, Buy, 1, 99)).Code());
        var cause = venue.State.Market.Risk.Scopes[0].BlockCause;
        Assert.Equal(sinceUs, cause.SinceUs);
        Assert.Equal("A request would have broken a limit: max_order_quantity of BANK1 is 10.", cause.Text);

        Assert.Equal(CommandStatus.Forbidden, venue.Execute(new ReleaseBlocks("BANK1", IsByFirm: true)).Status);
        Assert.Equal(CommandStatus.Done, venue.Execute(new ReleaseBlocks("BANK1")).Status);
        Answer(member.Order(Protected, Buy, 1, 99)).Are("150=0");
    }

    [Fact]
    public void Invented_accounts_grow_no_table()
    {
        using var venue = VenueWith("firm,account,max_open_orders\nBANK1,KNOWN,1");
        var member = venue.LogOn("MEMBER1");
        for (int i = 0; i < 200; i++)
            member.Order(Protected, Buy, 1, 99, $"1=INVENTED{i}|").Are("150=0");

        Assert.Single(venue.State.Market.Risk.Scopes);
    }

    [Theory]
    [InlineData("A", "A ")]
    [InlineData("SIXTEEN-LETTERS1", "SIXTEEN-LETTERS2")]
    [InlineData("SEVENTEEN-LETTER1", "SEVENTEEN-LETTER2")]
    public void An_account_s_limit_holds_for_that_account_alone(string limited, string other)
    {
        using var venue = VenueWith($"firm,account,max_order_quantity\nBANK1,{limited},1");
        var member = venue.LogOn("MEMBER1");

        Answer(member.Order(Protected, Buy, 2, 99, $"1={other}|")).Are("150=0");
        Answer(member.Order(Protected, Buy, 2, 99, $"1={limited}|")).Are("150=8");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_new_limit_counts_the_whole_day_in_steps_with_trading_between(bool restartsMidway)
    {
        const int Resting = 12_000;
        using var venue = VenueWith("firm", segmentBytes: restartsMidway ? 1 << 20 : 128 << 20);
        var buyer = venue.LogOn("MEMBER1");
        var seller = venue.LogOn("MEMBER2");
        buyer.Validates = false;
        for (int i = 0; i < Resting; i++)
            buyer.Send("D", buyer.OrderFields(Protected, Buy, 1, 100, "1=CLIENT|"));
        Assert.Equal(Resting, buyer.Read().Count);

        var scope = new RiskScopeName("BANK1", Account: "CLIENT");
        var call = venue.Control.MakeAsync(
            new SetRiskLimits(scope, new() { [RiskMeasure.MaxGrossValue] = 2_000_000 }),
            Tester
        );
        while (venue.State.Market.Risk.Progress.Orders == 0)
            venue.Venue.PollAll();
        seller.Send("D", seller.OrderFields(Protected, Sell, 10, 100));
        while (venue.State.Market.Trades.Count == 0)
            venue.Venue.PollAll();
        Assert.True(venue.State.Market.Risk.IsCounting);
        Assert.False(call.IsCompleted);

        if (restartsMidway)
        {
            Snapshots.TakeNext(venue.Disk);
            venue.Crash();
        }
        else
        {
            venue.Await(call);
        }

        var figures = Assert.Single(venue.State.Market.Risk.Scopes).Figures;
        Assert.Equal(Resting - 10, figures.OpenOrders);
        Assert.Equal(Resting * 100, RiskFigures.ToNumber(figures.Gross, RiskMeasure.MaxGrossValue));
        Assert.Equal(1_000, RiskFigures.ToNumber(figures.Bought, RiskMeasure.MaxGrossValue));
        Verifier.Run(venue.Disk);
    }

    [Theory]
    [InlineData(299, "150=0")]
    [InlineData(301, "150=8")]
    public void An_override_lets_its_order_alone_through_for_five_minutes(int seconds, string expected)
    {
        using var venue = VenueWith("firm,max_order_quantity\nBANK1,10");
        Assert.Equal(CommandStatus.Done, venue.Execute(new GrantOverride("BANK1", "MEMBER1", "o2")).Status);
        venue.Clock.Advance(TimeSpan.FromSeconds(seconds));
        var member = venue.LogOn("MEMBER1");

        Answer(member.Order(Protected, Buy, 11, 99)).Are("11=o1|150=8");
        Answer(member.Order(Protected, Buy, 11, 99)).Are($"11=o2|{expected}");
    }

    [Fact]
    public void A_firm_can_end_its_own_suspension_and_not_the_venue_s()
    {
        using var venue = VenueWith("firm");
        CommandStatus Suspend(bool isOn, bool isByFirm) =>
            venue.Execute(new SuspendFirm("BANK1", isOn, isByFirm)).Status;

        Suspend(true, isByFirm: true);
        Assert.Equal(CommandStatus.Done, Suspend(false, isByFirm: true));

        Suspend(true, isByFirm: false);
        Suspend(true, isByFirm: true);
        Assert.Equal(CommandStatus.Forbidden, Suspend(false, isByFirm: true));
    }

    [Fact]
    public void One_firm_s_alerts_do_not_push_out_another_s()
    {
        var accounts = Enumerable.Range(0, 600).Select(account => $"BANK1,A{account},1");
        using var venue = VenueWith($"firm,account,max_order_quantity\nBANK2,,1\n{string.Join('\n', accounts)}");
        venue.LogOn("MEMBER2").Order(Protected, Buy, 2, 99);
        var noisy = venue.LogOn("MEMBER1");
        for (int account = 0; account < 600; account++)
            noisy.Order(Protected, Buy, 2, 99, $"1=A{account}|");

        var alerts = venue.State.Market.Risk.Alerts.Items.ToArray();
        Assert.Equal(101, alerts.Length);
        Assert.Contains("BANK2", alerts[0].Text);
        Assert.Contains("A599", alerts[^1].Text);
    }

    private static TestVenue VenueWith(string limits, long segmentBytes = 128 << 20)
    {
        var venue = new TestVenue(Wednesday, Sample.Venue with { RiskLimits = limits }) { SegmentBytes = segmentBytes };
        venue.Crash();
        return venue;
    }

    // Warnings and breaches come as News beside the answer.
    private static List<Wire> Answer(List<Wire> messages) => messages.FindAll(message => message.Type == "8");
}
