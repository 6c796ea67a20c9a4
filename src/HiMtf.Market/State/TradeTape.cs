using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>What market data says of a trade.</summary>
internal readonly record struct TapeTrade(
    long Id,
    int Instrument,
    Price Price,
    long Quantity,
    long TimeUs,
    bool IsCancelled
);

/// <summary>
/// Today's trades, after the last of earlier days. Those are kept so that a subscriber which is behind at midnight
/// misses none. No outcome depends on them, and they are not stored.
/// </summary>
internal sealed class TradeTape(MarketState state) : IDisposable
{
    public const int MaxEarlierTrades = 250_000;

    private NativeList<TapeTrade> _earlier;

    public int Count => _earlier.Count + state.Trades.Count;

    /// <summary>The id of the latest trade that is no longer here; or 0.</summary>
    public long LastDroppedId { get; private set; }

    public TapeTrade this[int index] => index < _earlier.Count ? _earlier[index] : OfToday(index - _earlier.Count);

    /// <summary>The index of the first trade with this id or a later one; past the last if there is none.</summary>
    public int FirstFrom(long tradeId)
    {
        int low = 0;
        int high = Count;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            if (this[middle].Id < tradeId)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>Call it before today's orders and trades are forgotten.</summary>
    public void KeepToday()
    {
        int dropped = Math.Max(0, Count - MaxEarlierTrades);
        if (dropped > 0)
            LastDroppedId = this[dropped - 1].Id;

        int firstOfToday = Math.Max(0, dropped - _earlier.Count);
        _earlier.RemoveFirst(Math.Min(dropped, _earlier.Count));
        for (int index = firstOfToday; index < state.Trades.Count; index++)
            _earlier.Add(OfToday(index));
    }

    public void Dispose() => _earlier.Dispose();

    private TapeTrade OfToday(int index)
    {
        var trade = state.Trades[index];
        int instrument = state.Orders.Read(trade.FirstOrder).Instrument;
        return new TapeTrade(trade.Id, instrument, trade.Price, trade.Quantity, trade.TimeUs, trade.IsCancelled);
    }
}
