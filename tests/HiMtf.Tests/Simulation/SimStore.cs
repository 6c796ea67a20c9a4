using HiMtf.Gateway.History;
using HiMtf.Gateway.Routes;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>Holds the history against the journal's own exports, and against what the core knows of today.</summary>
internal static class SimStore
{
    public static void Check(TestVenue venue)
    {
        var exports = Exports.Names.ToDictionary(record => record, record => Exports.TextOf(venue.Disk, record));
        CheckEvents(venue, Exports.Parse(exports["events"]));
        if (venue.Random.Next(4) > 0)
            return;

        using var data = new DataFolder();
        data.CopyFrom(venue.Disk);
        var folder = new DiskFolder(data.Path);
        long end = venue.CommittedPosition;

        // Each filler stops part of the way, so that the next, and the exports, go on from a checkpoint.
        foreach (long stop in (long[])[venue.Random.NextInt64(end / 2), venue.Random.NextInt64(end / 2, end), end])
        {
            using (var filler = new HistoryFiller(folder))
                while (filler.Step(stop) < stop) { }
            Assert.All(exports, export => Assert.Equal(export.Value, Exports.TextOf(folder, export.Key)));
        }

        using var store = HistoryStore.TryOpen(folder);
        CheckToday(venue, new HistorySearch(store, idPrefix: ""));
    }

    private static void CheckEvents(TestVenue venue, List<Dictionary<string, string>> events)
    {
        foreach (var rows in events.GroupBy(row => row["isin"]))
        {
            var last = rows.Last();
            var instrument = venue.State.Market.Registry.FindInstrument(rows.Key);
            Assert.Equal(instrument.IsListed, last["event"] != "delisted");
            if (!instrument.IsListed)
                continue;
            var view = InstrumentView.Of(venue.State.Market, instrument, venue.MarketUs);
            Assert.Equal(
                (view.ReferencePrice, view.LowLimit, view.HighLimit, instrument.Status.IsHalted),
                (
                    Number(last["reference_price"]),
                    Number(last["low_limit"]),
                    Number(last["high_limit"]),
                    last["halt"] != ""
                )
            );
        }
    }

    private static void CheckToday(TestVenue venue, HistorySearch history)
    {
        var market = venue.State.Market;
        var orders = Enumerable.Range(1, market.Orders.Last).Select(handle => market.Orders.Read(handle));
        Assert.Equal(
            orders.Select(order => OrderView.Of(venue.State, order)).Reverse(),
            AllPages(history.Orders, market.Day.Date).Select(order => order with { Date = null })
        );

        var trades = Enumerable
            .Range(0, market.Trades.Count)
            .Select(index => TradeView.Of(venue.State, market.Trades[index]));
        Assert.Equal(trades.Reverse(), AllPages(history.Trades, market.Day.Date));
    }

    private static IEnumerable<T> AllPages<T>(Func<Criteria, Page<T>> find, DateOnly day)
    {
        for (var wanted = new Criteria(day); wanted is not null; )
        {
            var page = find(wanted);
            foreach (var item in page.Items)
                yield return item;
            wanted = page.Next is null ? null : wanted with { BeforeId = (long)Number(page.Next) };
        }
    }
}
