using HiMtf.Harness;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Demo;

/// <summary>A member's program sends one order again and again, until its firm's own limit stops it.</summary>
internal static class RunawayScene
{
    private const string Firm = "BANK2";
    private const string Officer = "risk officer";
    private const string Bull = "XS0000000025";
    private const int OrdersThatFit = 5;

    public static async Task PlayAsync(DemoVenue demo)
    {
        await demo.ExecuteAsync(Officer, $"limits {Firm} to 10,000 open, or block", LimitOpenValue(10_000));
        for (int sent = 0; sent < OrdersThatFit + 1; sent++)
            await BuyAsync(demo, 1_000);
        await BuyAsync(demo, 1);
        await demo.ExecuteAsync(Officer, "releases the block", new ReleaseBlocks(Firm, IsByFirm: true));
        await BuyAsync(demo, 263);

        // With --serve the member trades on.
        await demo.ExecuteAsync(Officer, "removes the limit", LimitOpenValue(null));
    }

    private static SetRiskLimits LimitOpenValue(decimal? euro) =>
        new(new RiskScopeName(Firm), new() { [RiskMeasure.MaxOpenValue] = euro }, OnBreach: BreachAction.Block);

    private static Task BuyAsync(DemoVenue demo, int quantity) =>
        demo.SendAsync(
            demo.Bank2,
            $"buys {quantity:N0} sample bull at 1.90",
            Orders.Limit(demo.Bank2.NextId(), Bull, Orders.Buy, quantity, 1.90m)
        );
}
