using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>Saves and restores a <see cref="MarketState"/>. Equal states give equal bytes.</summary>
internal static class MarketSnapshot
{
    public static void Save(MarketState state, Stream stream)
    {
        var registry = state.Registry;
        stream.PutJson(NamesOf(state));
        stream.Put(state.Counters);
        registry.Firms.ForEach(firm => stream.Put(firm.Status));
        registry.Sessions.ForEach(session => session.Save(stream));
        registry.Instruments.ForEach(instrument => instrument.Save(stream));
        state.Orders.Save(stream);
        state.Trades.Save(stream);
        stream.PutAll<Notice>(state.Notices.Items);
        state.Ids.Save(stream);
        stream.Put(state.LastArrival);
        state.Closing.Save(stream);
        state.RiskChanges.Save(stream);
        stream.PutJson(state.HaltedSegments);
    }

    public static void Load(MarketState state, Stream stream, int format)
    {
        LoadNames(state, stream);
        var registry = state.Registry;
        state.Counters = stream.Take<Counters>();
        registry.Firms.ForEach(firm => firm.Status = stream.Take<FirmStatus>());
        registry.Sessions.ForEach(session => session.Load(stream, format));
        registry.Instruments.ForEach(instrument => instrument.Load(stream, format));
        if (format == 1)
        {
            LoadFormat1Orders(state, stream);
        }
        else
        {
            state.Orders.Load(stream);
            state.Trades.Load(stream);
        }

        stream.TakeAll(ref state.Notices);
        state.Ids.Load(stream, format);
        if (format > 1)
        {
            state.LastArrival = stream.Take<long>();
            state.Closing.Load(stream);
            state.RiskChanges.Load(stream);
            state.HaltedSegments.UnionWith(stream.TakeJson<Segment[]>());
        }

        state.RebuildIndexes();
    }

    /// <summary>Reads only the start of a snapshot: the rulebook, and who is at which index.</summary>
    public static void LoadNames(MarketState state, Stream stream)
    {
        var names = stream.TakeJson<Names>();
        var listings = names.Rulebook.Listings.Concat(names.Delisted).ToDictionary(listing => listing.Isin);
        Array.ForEach(names.Firms, firm => state.Registry.AddFirm(firm));
        state.Registry.Adopt(names.Isins.Select(isin => listings[isin]), names.Sessions);
        state.Registry.Adopt(names.Rulebook.Listings, names.Rulebook.Members);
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
