using HiMtf.Gateway.Routes;
using HiMtf.Harness;

namespace HiMtf.Gateway.Demo;

/// <summary>What the demo's members do. The market clock is the demo's own, so it plays the same at any hour.</summary>
internal static class DemoScenes
{
    public const string Start = "2026-10-12T08:30:00";

    private static readonly (string Name, string Isin) _bcp = ("BCP", "IT0000220464");
    private static readonly (string Name, string Isin) _lajatico = ("Lajatico", "IT0001345443");
    private static readonly (string Name, string Isin) _bull = ("sample bull", "XS0000000025");
    private static readonly (string Name, string Isin) _protected = ("sample certificate", "XS0000000017");

    public static async Task PlayAsync(DemoVenue demo)
    {
        await demo.SceneAsync("Pre-trade checks, on the examples of the venue's notices", async () =>
        {
            await BuyAsync(demo, demo.Bank1, 100, _lajatico, 48.20m);
            await demo.MoveClockAsync("2026-10-12T10:00", "the market is open");
            await BuyAsync(demo, demo.Bank1, 100, _lajatico, 48.10m);
            await BuyAsync(demo, demo.Bank1, 100, _lajatico, 50.20m);
            await BuyAsync(demo, demo.Bank1, 100, _lajatico, 53.00m);
            await BuyAsync(demo, demo.Bank1, 2_500_001, _bull, 1.50m);
            await BuyAsync(demo, demo.Bank1, 100_000, _protected, 100.01m);
        });
        await demo.SceneAsync("Continuous trading by price, then time", async () =>
        {
            await SellAsync(demo, demo.Bank2, 300, _protected, 100.10m);
            await SellAsync(demo, demo.Bank2, 200, _protected, 100.05m);
            await BuyAsync(demo, demo.Bank1, 500, _protected, 100.10m);
        });
        await demo.SceneAsync(
            "A week of BCP, whose reference price is 21.80: orders collect, and trade at Friday's auction",
            () => AuctionWeekAsync(demo)
        );
        await demo.SceneAsync("A specialist, a request for execution and a circuit breaker", () =>
            SpecialistAsync(demo)
        );
        await demo.SceneAsync("A runaway member is stopped by a risk limit", () => RunawayScene.PlayAsync(demo));
    }

    private static async Task AuctionWeekAsync(DemoVenue demo)
    {
        await BuyAsync(demo, demo.Bank1, 300, _bcp, 22.20m);
        await SellAsync(demo, demo.Bank2, 300, _bcp, 21.40m);
        await ShowTheoreticalPriceAsync(demo);
        await demo.MoveClockAsync("2026-10-14T11:00", "the orders are still there");
        await SellAsync(demo, demo.Bank2, 200, _bcp, 22.00m);
        await ShowTheoreticalPriceAsync(demo);
        await demo.SendAsync(
            demo.Bank1,
            "buys 400 BCP at 22.00, until 30 October",
            Orders.Limit(demo.Bank1.NextId(), _bcp.Isin, Orders.Buy, 400, 22.00m).Until(new DateOnly(2026, 10, 30))
        );
        await BuyAsync(demo, demo.Bank1, 100, _bcp, 21.00m);
        await ShowTheoreticalPriceAsync(demo);
        await demo.MoveClockAsync("2026-10-16T11:46", "the auction");
        await demo.MoveClockAsync("2026-10-16T12:00", "it ends; the dated order stays");
    }

    private static async Task SpecialistAsync(DemoVenue demo)
    {
        await QuoteAsync(97.00m, 103.00m);
        await QuoteAsync(100.00m, 100.20m, rfe: true);
        await BuyAsync(demo, demo.Bank1, 100, _protected, 100.20m);
        await QuoteAsync(99.95m, 100.15m);
        await SellAsync(demo, demo.Bank2, 100, _protected, 106.00m);
        await BuyAsync(demo, demo.Bank1, 1_000, _protected, 106.00m);
        await BuyAsync(demo, demo.Bank1, 100, _protected, 100.00m);
        await demo.MoveClockAsync("2026-10-16T12:05", "the halt is over");
        await BuyAsync(demo, demo.Bank1, 100, _protected, 106.00m);

        Task QuoteAsync(decimal bid, decimal offer, bool rfe = false) =>
            demo.SendAsync(
                demo.Specialist,
                $"quotes 500 at {bid} / {offer}{(rfe ? " with RFE" : "")}",
                Orders.Quote(demo.Specialist.NextId(), _protected.Isin, 500, bid, offer, rfe)
            );
    }

    private static async Task ShowTheoreticalPriceAsync(DemoVenue demo)
    {
        var control = demo.Gateway.Control;
        var view = await control.QueryAsync((state, nowUs) => InstrumentView.Find(state.Market, _bcp.Isin, nowUs)!);
        string rule = $"rule {view.TheoreticalRule} ({view.TheoreticalRuleName!.Replace('-', ' ')})";
        demo.Note($"theoretical price {view.TheoreticalPrice:0.00} for {view.TheoreticalQuantity}, by {rule}");
    }

    private static Task BuyAsync(
        DemoVenue demo,
        Member member,
        int quantity,
        (string Name, string Isin) instrument,
        decimal price
    ) =>
        demo.SendAsync(
            member,
            $"buys {quantity:N0} {instrument.Name} at {price}",
            Orders.Limit(member.NextId(), instrument.Isin, Orders.Buy, quantity, price)
        );

    private static Task SellAsync(
        DemoVenue demo,
        Member member,
        int quantity,
        (string Name, string Isin) instrument,
        decimal price
    ) =>
        demo.SendAsync(
            member,
            $"sells {quantity:N0} {instrument.Name} at {price}",
            Orders.Limit(member.NextId(), instrument.Isin, Orders.Sell, quantity, price)
        );
}
