using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>The sections in which a <see cref="MarketState"/> is saved. Equal states give equal bytes.</summary>
internal static class MarketSnapshot
{
    /// <summary>The section with the rulebook, and who is at which index.</summary>
    public const string NamesSection = "names";

    /// <summary>Once they are loaded, call <see cref="MarketState.RebuildIndexes"/>.</summary>
    public static SnapshotSection[] SectionsOf(MarketState state)
    {
        var registry = state.Registry;
        return
        [
            new(NamesSection, 1, stream => stream.PutJson(NamesOf(state)), (stream, _) => LoadNames(state, stream)),
            new("counters", 1, stream => stream.Put(state.Counters), (stream, _) => stream.Take(out state.Counters)),
            ForEach(
                "firms",
                1,
                registry.Firms,
                (firm, stream) => stream.Put(firm.Status),
                (firm, stream, _) => stream.Take(out firm.Status)
            ),
            ForEach(
                "sessions",
                1,
                registry.Sessions,
                (session, stream) => session.Save(stream),
                (session, stream, format) => session.Load(stream, format)
            ),
            ForEach(
                "instruments",
                1,
                registry.Instruments,
                (instrument, stream) => instrument.Save(stream),
                (instrument, stream, format) => instrument.Load(stream, format)
            ),
            new(
                "orders",
                1,
                stream => SaveOrders(state, stream),
                (stream, format) => LoadOrders(state, stream, format)
            ),
            new(
                "notices",
                1,
                stream => stream.PutAll<Notice>(state.Notices.Items),
                (stream, _) => stream.TakeAll(ref state.Notices)
            ),
            new("ids", 1, state.Ids.Save, state.Ids.Load),
            new(
                "arrivals",
                2,
                stream => stream.Put(state.LastArrival),
                (stream, _) => stream.Take(out state.LastArrival)
            ),
            new("closes", 2, stream => stream.Put(0), (stream, _) => SkipCloses(stream)),
            new("risk", 2, state.RiskChanges.Save, (stream, _) => state.RiskChanges.Load(stream)),
            new(
                "halted-segments",
                2,
                stream => stream.PutJson(state.HaltedSegments),
                (stream, _) => state.HaltedSegments.UnionWith(stream.TakeJson<Segment[]>())
            ),
            ForEach(
                "risk-positions-and-rates",
                3,
                state.Risk.Scopes,
                (scope, stream) => scope.SavePositionsAndRate(stream),
                (scope, stream, _) => scope.LoadPositionsAndRate(stream)
            ),
            ForEach(
                "trade-undo",
                3,
                registry.Instruments,
                (instrument, stream) => stream.Put(instrument.Undo),
                (instrument, stream, _) => stream.Take(out instrument.Undo)
            ),
            ForEach(
                "taken-quotes",
                3,
                registry.Sessions,
                (session, stream) => session.TakenQuotes.Save(stream),
                (session, stream, _) => session.TakenQuotes.Load(stream)
            ),
            new(
                "mass-cancel-ids",
                3,
                stream => stream.Put(state.LastMassCancelId),
                (stream, _) => stream.Take(out state.LastMassCancelId)
            ),
            new("sweeps", 3, state.Sweeps.Save, (stream, _) => state.Sweeps.Load(stream)),
            new(
                "outage",
                3,
                stream => stream.Put(state.DownSinceUs ?? 0),
                (stream, _) => state.DownSinceUs = stream.Take<long>() is not 0 and var sinceUs ? sinceUs : null
            ),
            ForEach(
                "block-causes",
                3,
                state.Risk.Scopes,
                (scope, stream) => scope.SaveBlockCause(stream),
                (scope, stream, _) => scope.LoadBlockCause(stream)
            ),
        ];
    }

    private static SnapshotSection ForEach<T>(
        string name,
        int firstFormat,
        List<T> items,
        Action<T, Stream> save,
        Action<T, Stream, int> load
    ) =>
        new(
            name,
            firstFormat,
            stream => items.ForEach(item => save(item, stream)),
            (stream, format) => items.ForEach(item => load(item, stream, format))
        );

    // Format 2 kept the closes that were under way. The upgrade sweeps every closed book.
    private static void SkipCloses(Stream stream)
    {
        const int BytesPerClose = sizeof(int) + sizeof(long);
        stream.ReadExactly(new byte[stream.Take<int>() * BytesPerClose]);
    }

    private static void SaveOrders(MarketState state, Stream stream)
    {
        state.Orders.Save(stream);
        state.Trades.Save(stream);
    }

    private static void LoadOrders(MarketState state, Stream stream, int format)
    {
        if (format == 1)
        {
            LoadFormat1Orders(state, stream);
            return;
        }

        state.Orders.Load(stream);
        state.Trades.Load(stream);
    }

    private static void LoadNames(MarketState state, Stream stream)
    {
        var names = stream.TakeJson<Names>();
        var listings = names.Rulebook.Listings.Concat(names.Delisted).ToDictionary(listing => listing.Isin);
        Array.ForEach(names.Firms, firm => state.Registry.AddFirm(firm));
        state.Registry.Adopt(names.Isins.Select(isin => listings[isin]));
        state.Registry.Adopt(names.Rulebook.Listings);
        state.Registry.Adopt(names.Sessions);
        state.Registry.Adopt(names.Rulebook.Members);
        state.SetDay(names.Rulebook, names.Date);
        state.NextRulebook = names.NextRulebook;
    }

    private static Names NamesOf(MarketState state)
    {
        var registry = state.Registry;
        var delisted = registry.Instruments.Where(instrument => !instrument.IsListed);
        return new Names(
            state.Day.Rulebook,
            state.Day.Date,
            Firms: [.. registry.Firms.Select(firm => firm.Name)],
            Isins: [.. registry.Instruments.Select(instrument => instrument.Listing.Isin)],
            Delisted: [.. delisted.Select(instrument => instrument.Listing)],
            Sessions: [.. registry.Sessions.Select(session => session.Membership)],
            state.NextRulebook
        );
    }

    // Format 1 kept no firm, segment or rate with an order, so today's are the best that is known.
    // Its trade ids have no gaps.
    private static void LoadFormat1Orders(MarketState state, Stream stream)
    {
        state.RiskChanges.AssignRates();
        for (int count = stream.Take<int>(); count > 0; count--)
        {
            var order = stream.Take<Order>(Order.Format1Length);
            order.Firm = state.Registry.Sessions[order.Session].Firm.Index;
            order.Segment = state.InstrumentOf(order).Segment;
            order.Rate = state.InstrumentOf(order).Rate;
            state.Orders.Add(order);
            state.Orders.PackFinished();
        }

        for (int later = stream.Take<int>() - 1; later >= 0; later--)
        {
            var trade = stream.Take<Trade>(Trade.Format1Length);
            trade.Id = state.Counters.LastTradeId - later;
            trade.FirstAttribution = state.Orders.Read(trade.FirstOrder).Attribution;
            trade.SecondAttribution = state.Orders.Read(trade.SecondOrder).Attribution;
            state.Trades.Add() = trade;
        }

        state.Registry.Instruments.ForEach(state.RecountToday);
    }

    private sealed record Names(
        Rulebook Rulebook,
        DateOnly Date,
        string[] Firms,
        string[] Isins,
        Listing[] Delisted,
        Membership[] Sessions,
        Rulebook? NextRulebook
    );
}
