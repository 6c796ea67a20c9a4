using System.Net.Sockets;
using HiMtf.Harness;

namespace HiMtf.Tests;

public sealed class SupervisorDayTests : AdminFixture
{
    private const int LaterTrades = 100_000;

    [Fact]
    public async Task A_supervisor_cancels_an_old_trade_is_warned_off_a_price_and_halts_a_segment()
    {
        await StartAsync();
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await Running.MoveToAsync("2026-10-14T10:15:00");
        await two.ReadAsync(Orders.Limit("wrong", Protected, Sell, 777, 104));
        string tradeId = (await one.ReadAsync(Orders.Limit("lucky", Protected, Buy, 777, 104)))[1][527];
        await one.ReadAsync(Orders.Limit("share", Lajatico, Buy, 30, 48));
        await one.ReadAsync(Orders.Limit("off-tick", Lajatico, Buy, 30, 48.1m));
        await Running.MoveToAsync("2026-10-14T11:15:00");
        await TradeAsync(LaterTrades);
        await GatewayProcess.RunAsync(
            "send",
            Repository.PathOf("docs/samples/orders.csv"),
            "--port",
            $"{Running.Port}",
            "--sender",
            "MEMBR1"
        );

        await using var console = await ConsolePage.OpenAsync(Running);
        await console.SeeAsync(".segments", "100,001");
        await console.LookAsync("market");

        await CancelOldTradeAsync(console, tradeId);
        (await one.ReadAsync()).Are($"150=H|527={tradeId}");

        await MistypePriceAsync(console);
        Assert.Empty(await one.ReadAsync());

        await console.GoToAsync("market");
        await console.ActAsync("Halt the segment hi-cert");
        await console.SeeAsync("#status", "hi-cert halted");
        Assert.Equal("HALTED", (await one.ReadAsync(Orders.Limit("halted", Bull, Buy, 1, 2))).Code());
        await console.ActAsync("Resume the segment hi-cert");
        Assert.Equal("OK", (await one.ReadAsync(Orders.Limit("resumed", Bull, Buy, 1, 2))).Code());

        await LookAtTheOtherPagesAsync(console);
        Assert.Empty(console.Errors);
    }

    [Fact]
    [Trait("Category", "Trial")]
    public async Task Every_page_works_with_300_sessions_100_000_instruments_and_a_million_orders()
    {
        await StartAsync(
            Sample.Venue with
            {
                Instruments =
                    Sample.Venue.Instruments
                    + string.Concat(
                        Enumerable
                            .Range(100, 99_993)
                            .Select(i => $"\n{IsinOf(i)},MADE-UP NOTE {i},hi-cert,100,1,INV CP,09:05,17:30,SPEC,")
                    ),
                Sessions =
                    Sample.Venue.Sessions
                    + string.Concat(Enumerable.Range(1, 295).Select(i => $"\nDESK{i},FIRM{i / 3},member,")),
            }
        );
        await Running.PostAsync($"/api/instruments/{IsinOf(99_000)}/halt");
        await TradeAsync(1_000_000);
        await using var console = await ConsolePage.OpenAsync(Running);
        (string Page, string Text)[] pages =
        [
            ("market", "of 100,000"),
            ("market?state=halted", "NOTE 99000"),
            ("market?search=note 7777", "NOTE 7777"),
            ($"instrument/{Protected}", "Trades1,000,000"),
            ("trades?id=1000000", "SAMPLE PROTECTED"),
            ("trades", "there are older ones"),
            ("orders?status=all&firm=SPEC", "there are older ones"),
            ("orders?clOrdId=500000", "filled"),
            ("order/1", "It traded in full"),
            ("events", "there are older ones"),
            ("members", "of 300"),
            ("risk", "rows 1–25"),
            ("firm/SPEC", "Live orders"),
            ("health", "Throughput"),
            ("audit", "Halt"),
        ];
        foreach (var (index, (page, text)) in pages.Index())
        {
            await console.GoToAsync(page);
            await console.SeeAsync("main", text);
            await console.LookAsync($"large-{index}");
            await console.AssertKeyboardReachesAllAsync();
        }

        Assert.Empty(console.Errors);
    }

    private static async Task CancelOldTradeAsync(ConsolePage console, string tradeId)
    {
        await console.GoToAsync("trades");
        await console.SeeAsync(".trades", $"{LaterTrades + 1}");
        await console.LookAsync("trades");
        await console.TypeAsync("isin", Protected.ToLowerInvariant(), "#tools");
        await console.TypeAsync("to", "10:30", "#tools");
        await console.PressAsync($"Cancel trade {tradeId}");
        await console.SeeAsync("dialog", "Price104.00 EURQuantity777BuyerBANK1SellerBANK2");
        await console.PreviewAsync();
        await console.SeeAsync(".fault", "Give the fair price");
        await console.TypeAsync("referencePrice", "95,00");
        await console.PreviewAsync();
        await console.SeeAsync("#preview", "cancellednoyes");
        await console.LookAsync("cancel-trade");
        await console.SubmitAsync();
        await console.SeeAsync(".fault", "Give a reason");
        await console.TypeAsync("reason", "a claim");
        await console.SubmitAsync();
        (await console.SeeAsync("dialog", "Done")).Says("9.5% above 95.00, and the threshold is 3.5%");
        await console.ClickAsync("dialog button");
        await console.SeeAsync(".trades", "BANK2cancelled");
        await console.SeeAsync("#alerts:not([hidden])", "trade cancelled");
    }

    private static async Task MistypePriceAsync(ConsolePage console)
    {
        await console.GoToAsync($"instrument/{Lajatico}");
        await console.PressAsync("Set reference of LAJ");
        await console.TypeAsync("referencePrice", "1.050");
        await console.PreviewAsync();
        await console.SeeAsync(".fault", "1.050 could be 1050 or 1.05");

        await console.TypeAsync("referencePrice", "4820");
        await console.PreviewAsync();
        string preview = await console.SeeAsync("#preview", "Did you mean 48.20?");
        preview.Says(
            "reference price49.004,820.00+9,736.73%",
            "1 order would be cancelled",
            "LAJATICOBANK1buy48.00 EUR30"
        );
        await console.LookAsync("mistyped-price");
        await console.TypeAsync("reason", "a notice");
        await console.SubmitAsync();
        await console.SeeAsync(".fault", "Read the warning");

        await console.TypeAsync("referencePrice", "48,20");
        await console.PreviewAsync();
        await console.ConfirmAsync();
        await console.SeeAsync(".figures", "Reference price48.20");
        await console.LookAsync("share");
    }

    private static async Task LookAtTheOtherPagesAsync(ConsolePage console)
    {
        await console.GoToAsync("orders");
        await console.SeeAsync(".orders", "resumed");
        await console.LookAsync("orders");
        await console.TypeAsync("clOrdId", "off-tick", "#tools");
        await console.SeeAsync(".refused", "TICK: 48.10 is off the 0.20 tick");
        await console.LookAsync("refused");

        (string Page, string Text)[] pages =
        [
            ($"instrument/{Protected}", "Trades100,000Volume100,000Turnover10,000,000.00 EURHigh100.00"),
            ("order/1", "11=wrong"),
            ("members", "MEMBR1127.0.0.1SenderCompID(49) names no session"),
            ("events", "reference priceoperator"),
            ("risk", "BANK2"),
            ("health", "Throughput"),
            ("audit", $"{Lajatico}, reference price: from 49 to 48.2"),
        ];
        foreach (var (page, text) in pages)
        {
            await console.GoToAsync(page);
            await console.SeeAsync("main", text);
            await console.LookAsync(page.Split('/')[0]);
            await console.AssertKeyboardReachesAllAsync();
        }
    }

    // QuickFIX/n would take many times as long over so many reports.
    private async Task TradeAsync(int count)
    {
        using var client = new TcpClient("127.0.0.1", Running.Port);
        var reading = client.GetStream().CopyToAsync(Stream.Null);
        int seqNum = 0;
        string Message(string type, string fields) =>
            Wire.Frame(
                $"35={type}|34={++seqNum}|49=SPECIALIST1|56=HIMTF|52={Wire.Stamp(DateTimeOffset.UtcNow)}|{fields}"
            );
        string Order(char side, int quantity) =>
            Message("D", $"11={seqNum}|55={Protected}|54={side}|60=20261014-09:15:00|38={quantity}|40=2|44=100|");

        await client.Client.SendAsync(Wire.Bytes(Message("A", "98=0|108=0|")));
        for (int sold = 0; sold < count; sold += LaterTrades)
            await client.Client.SendAsync(Wire.Bytes(Order(Sell, LaterTrades)));
        foreach (int[] some in Enumerable.Range(0, count).Chunk(1_000))
            await client.Client.SendAsync(Wire.Bytes(string.Concat(some.Select(_ => Order(Buy, 1)))));
        await client.Client.SendAsync(Wire.Bytes(Message("5", "")));
        await reading.WaitAsync(3 * GatewayProcess.Patience);
    }
}
