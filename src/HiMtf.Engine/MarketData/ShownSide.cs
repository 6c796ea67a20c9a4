using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.MarketData;

/// <summary>One side of a book as a subscriber has it. A deep book is brought up to date in several passes.</summary>
internal sealed class ShownSide(Side side)
{
    /// <summary>A side that fits a snapshot is done in one call, even if every level has changed.</summary>
    private const int MaxLevelsPerCall = FeedWriter.MaxSnapshotEntries + 1;

    private List<ShownLevel> _old = [];
    private List<ShownLevel> _new = [];
    private int _oldDone;
    private Price _doneThrough;

    /// <summary>The last call stopped part of the way down.</summary>
    public bool IsPartlyDone => _doneThrough.Exists;

    public void Clear()
    {
        _old.Clear();
        _new.Clear();
        _oldDone = 0;
        _doneThrough = default;
    }

    /// <summary>
    /// Deletes the levels that are better than the book's best. Once both sides have done so, no level that either adds
    /// can cross what the subscriber has of the other.
    /// </summary>
    /// <returns>False if there are more.</returns>
    public bool DeleteGoneBest(FeedWriter feed, in BookSide book)
    {
        var best = book.BestPrice;
        int goneOfNew = DeleteBetterThan(best, feed, CollectionsMarshal.AsSpan(_new));
        _new.RemoveRange(0, goneOfNew);
        int goneOfOld = DeleteBetterThan(best, feed, CollectionsMarshal.AsSpan(_old)[_oldDone..]);
        _oldDone += goneOfOld;
        return Math.Max(goneOfNew, goneOfOld) < MaxLevelsPerCall;
    }

    /// <summary>
    /// Adds to the feed's entries what has changed, from the best price or from where it last stopped.
    /// </summary>
    public void CollectChanges(FeedWriter feed, in BookSide book, long depth)
    {
        int rank = FirstRankToDo(book);
        for (int count = 0; count < MaxLevelsPerCall; count++)
        {
            feed.LookAt(1);
            bool hasLevel = rank < book.Depth && _new.Count < depth;
            bool hasOld = _oldDone < _old.Count;
            if (!hasLevel && !hasOld)
            {
                var spare = _old;
                _old = _new;
                _new = spare;
                _new.Clear();
                _oldDone = 0;
                _doneThrough = default;
                break;
            }

            bool hasOldGone = hasOld && (!hasLevel || !side.Accepts(book[rank].Price, _old[_oldDone].Price));
            if (hasOldGone)
                Delete(feed, _old[_oldDone++]);
            else
                AddOrChange(feed, book[rank++]);
        }

        // Deletions go first, so that a book of fixed depth never has to hold more.
        feed.Entries.AddRange(feed.LaterEntries);
        feed.LaterEntries.Clear();
    }

    private int DeleteBetterThan(Price best, FeedWriter feed, ReadOnlySpan<ShownLevel> levels)
    {
        int count = 0;
        foreach (var level in levels[..Math.Min(levels.Length, MaxLevelsPerCall)])
        {
            if (best.Exists && side.Accepts(best, level.Price))
                break;
            feed.Entries.Add(EntryOf(FeedEntry.Delete, new ShownLevel(level.Price, 0, 0)));
            count++;
        }

        feed.LookAt(count);
        return count;
    }

    private int FirstRankToDo(in BookSide book)
    {
        if (!IsPartlyDone)
            return 0;
        int rank = book.RankFrom(_doneThrough);
        return rank < book.Depth && book[rank].Price == _doneThrough ? rank + 1 : rank;
    }

    private void Delete(FeedWriter feed, ShownLevel old)
    {
        feed.Entries.Add(EntryOf(FeedEntry.Delete, new ShownLevel(old.Price, 0, 0)));
        _doneThrough = old.Price;
    }

    private void AddOrChange(FeedWriter feed, in Level level)
    {
        var shown = new ShownLevel(level.Price, level.Quantity, level.Orders.Count);
        if (_oldDone < _old.Count && _old[_oldDone].Price == level.Price)
        {
            if (_old[_oldDone] != shown)
                feed.LaterEntries.Add(EntryOf(FeedEntry.Change, shown));
            _oldDone++;
        }
        else
        {
            feed.LaterEntries.Add(EntryOf(FeedEntry.New, shown));
        }

        _new.Add(shown);
        _doneThrough = level.Price;
    }

    private FeedEntry EntryOf(char action, ShownLevel level) =>
        new(action, side == Side.Buy ? EntryType.Bid : EntryType.Offer, level.Price, level.Quantity, level.Orders);

    private readonly record struct ShownLevel(Price Price, long Quantity, int Orders);
}
