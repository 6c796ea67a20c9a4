namespace HiMtf.Tests.Model;

/// <summary>What must hold after every step, judged from what the real venue has said.</summary>
internal sealed class Invariants(RealVenue venue)
{
    private readonly Ledger _ledger = new();
    private readonly Dictionary<(string Isin, char Side, decimal Price), (long Size, long Orders)> _levels = [];
    private readonly List<Report> _fills = [];

    /// <param name="waiting">Acknowledged orders that are not in the book yet. No message says which they are.</param>
    /// <param name="wasFeedAway">It has missed the trades of a restart.</param>
    public void Check(List<long> waiting, bool wasFeedAway)
    {
        _fills.Clear();
        foreach (var line in venue.Members)
        {
            foreach (var (_, report) in line.Reports)
            {
                _ledger.Read(report);
                if (report.TradeId != 0)
                    _fills.Add(report);
            }

            CheckDropCopy(line);
        }

        CheckNoBookIsCrossed();
        _fills.ForEach(CheckPrice);
        CheckFeedBooks(waiting);
        if (!wasFeedAway)
            CheckFeedTrades();
    }

    private void CheckDropCopy(Line member)
    {
        var copy = venue.DropCopies.Find(line => line.Firm == member.Firm);
        if (member.Reports.Count == 0 && copy.Reports.Count == 0)
            return;
        var reports = member.Reports.FindAll(item => item.Report.Type == "8");
        var copies = copy.Reports.FindAll(item => item.Owner == member.CompId);
        if (!reports.SequenceEqual(copies))
            throw new DisagreementException($"The drop copy of {member.CompId} differs:{Comparison.Show(copies)}");
    }

    private void CheckNoBookIsCrossed()
    {
        foreach (var bid in venue.Feed.Levels.Keys)
        {
            if (bid.Side != Buy || !venue.Feed.Trading.Contains(bid.Isin))
                continue;
            foreach (var offer in venue.Feed.Levels.Keys)
            {
                if (offer.Side == Sell && offer.Isin == bid.Isin && offer.Price <= bid.Price)
                    throw new DisagreementException($"The book is crossed: {bid} and {offer}.");
            }
        }
    }

    /// <summary>The passive side gets its own price, and nothing better on its side was passed over.</summary>
    private void CheckPrice(Report fill)
    {
        if (fill.Liquidity != "1")
            return;
        if (fill.Price is not null && fill.Price != fill.LastPrice)
            throw new DisagreementException($"A trade is not at the resting price: {fill}");
        var better = _ledger.Live.Find(entry =>
            entry.WasResting
            && entry.Isin == fill.Isin
            && entry.Side == fill.Side
            && (entry.Side == Buy ? entry.Price > fill.LastPrice : entry.Price < fill.LastPrice)
        );
        if (better is not null)
            throw new DisagreementException($"A trade passed over a better price, {better.Price}: {fill}");
    }

    private void CheckFeedBooks(List<long> waiting)
    {
        _levels.Clear();
        foreach (var entry in _ledger.Live)
        {
            entry.WasResting = !waiting.Contains(entry.OrderId);
            if (!entry.WasResting)
                continue;
            var key = (entry.Isin, entry.Side, entry.Price);
            var level = _levels.GetValueOrDefault(key);
            _levels[key] = (level.Size + entry.Leaves, level.Orders + 1);
        }

        var shown = venue.Feed.Levels;
        if (_levels.Count == shown.Count && _levels.All(level => shown.GetValueOrDefault(level.Key) == level.Value))
            return;
        throw new DisagreementException(
            $"The feed's book differs.\n  Reports:{Comparison.Show(_levels.Except(shown))}"
                + $"\n  Feed:{Comparison.Show(shown.Except(_levels))}"
        );
    }

    private void CheckFeedTrades()
    {
        var feed = venue.Feed;
        if (_fills.Count + feed.Trades.Count + feed.CancelledTrades.Count == 0)
            return;
        _fills.Sort((first, second) => first.TradeId.CompareTo(second.TradeId));
        var buys = _fills.Where(fill => fill.Side == Buy).ToLookup(fill => fill.ExecType);
        var trades = buys["F"].Select(fill => (fill.TradeId, fill.LastPrice.Value, fill.LastQuantity));
        var cancelled = buys["H"].Select(fill => fill.TradeId);
        if (!trades.SequenceEqual(feed.Trades.Order()) || !cancelled.SequenceEqual(feed.CancelledTrades))
            throw new DisagreementException($"The feed's trades differ:{Comparison.Show(feed.Trades)}");
    }
}
