using System.Net;
using System.Net.Http.Json;
using HiMtf.Harness;
using Fields = QuickFix.Fields;

namespace HiMtf.Tests;

public class FullDayTests
{
    [Fact]
    public async Task A_QuickFixN_specialist_and_two_members_run_a_whole_day()
    {
        using var folder = new TempFolder();
        string config = (Sample.Venue with { Json = """{ "market": { "rfeTimeoutMs": 60000 } }""" }).WriteTo(folder);
        using var gateway = await GatewayProcess.StartAsync(config, folder["data"], marketTime: "2026-10-14T08:56:00");
        await using Member specialist = await gateway.LogOnAsync("SPECIALIST1"),
            one = await gateway.LogOnAsync("MEMBER1"),
            two = await gateway.LogOnAsync("MEMBER2");

        (await specialist.ReadAsync(Orders.Quote("q1", Protected, 100, 99.9m, 100.1m, rfe: true))).Are("35=AI|297=0");
        (await one.ReadAsync(Orders.Limit("early", Protected, Buy, 10, 100))).Are("150=8|103=2");
        await gateway.MoveToAsync("2026-10-14T09:05:00");
        (await one.ReadAsync(Orders.Limit("mtl", Protected, Buy, 10, 0).With(new Fields.OrdType('K')))).Are("150=0");
        (await specialist.ReadAsync(MassQuote())).Are("35=R", "35=b|297=0|368=8", "150=F|31=100.2");
        (await specialist.ReadAsync(Orders.Quote("wide", Protected, 100, 90, 110))).Are("297=5");

        (await two.ReadAsync(Orders.Limit("far", Protected, Sell, 10, 112))).Are("150=0");
        (await one.ReadAsync(Orders.Limit("sweep", Protected, Buy, 200, 112))).Are(
            "150=F|11=mtl",
            "150=0",
            "150=F|32=90",
            "150=4"
        );
        await gateway.PostAsync("/api/stress/declare", new { isins = new[] { Protected } });
        await gateway.PostAsync("/api/firms/SPEC/exceptional/declare");
        (await specialist.ReadAsync(Orders.Quote("wide", Protected, 100, 90, 118))).Are(
            "150=F",
            "35=B",
            "35=B",
            "297=0"
        );
        await gateway.MoveToAsync("2026-10-14T14:00:00");
        await gateway.PostAsync($"/api/instruments/{Protected}/limits", new { limit2 = "off" });
        (await one.ReadAsync(Orders.Limit("error", Protected, Buy, 10, 112))).Are(
            "148=Market stress declared",
            "148=Price limits changed",
            "150=0",
            "150=F|527=3"
        );

        Assert.Equal(
            HttpStatusCode.UnprocessableEntity,
            (await gateway.Admin.PostAsJsonAsync("/api/trades/3/cancel", new { referencePrice = 110 })).StatusCode
        );
        await gateway.PostAsync("/api/trades/3/cancel", new { referencePrice = 100 });
        (await two.ReadAsync(Orders.Limit("last", Protected, Buy, 1, 95))).Are(
            "35=B",
            "35=B",
            "150=F",
            "150=H",
            "150=0"
        );
        await gateway.MoveToAsync("2026-10-14T23:00:00");
        (await one.ReadAsync()).Are("150=H");
        (await two.ReadAsync()).Are("150=C");
        (await specialist.ReadAsync()).Are("35=B", "35=AI|297=7");

        Assert.Contains(
            "\"referencePrice\":100.2,",
            await gateway.Admin.GetStringAsync($"/api/instruments/{Protected}"),
            StringComparison.Ordinal
        );
        var report = await GatewayProcess.RunAsync("export", "otr", "--data", folder["data"], "--firm", "bank1");
        Assert.Equal(
            $"2026-10-14,BANK1,{Protected},member,3,2,220,100,0.5,1.2,4000,20000000,100000,no",
            Assert.Single(report.Output.Split('\n')[1..^1])
        );
        Assert.Equal(0, (await GatewayProcess.RunAsync("verify", "--data", folder["data"])).ExitCode);
    }

    private static QuickFix.FIX44.MassQuote MassQuote()
    {
        var set = new QuickFix.FIX44.MassQuote.NoQuoteSetsGroup { QuoteSetID = new("s"), TotNoQuoteEntries = new(2) };
        foreach (var (isin, bid, offer) in new[] { (Protected, 99.8m, 100.2m), (Bull, 2.001m, 2.1m) })
            set.AddGroup(
                new QuickFix.FIX44.MassQuote.NoQuoteSetsGroup.NoQuoteEntriesGroup
                {
                    QuoteEntryID = new(isin),
                    Symbol = new(isin),
                    BidPx = new(bid),
                    OfferPx = new(offer),
                    BidSize = new(100),
                    OfferSize = new(100),
                }
            );
        var quote = new QuickFix.FIX44.MassQuote(new Fields.QuoteID("m"));
        quote.AddGroup(set);
        return quote;
    }
}
