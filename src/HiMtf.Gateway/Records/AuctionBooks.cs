using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Records;

/// <summary>One price on one side of a share's book.</summary>
internal readonly record struct BookLevel(int Instrument, Side Side, Price Price);

/// <summary>The figures of a weekly auction as it stands. It has neither if nothing would trade.</summary>
internal readonly record struct IndicativeAuction(Price Price, long Volume);

/// <summary>
/// Follows the books of the weekly auction for an export. Only a level's total matters to the auction price, so one
/// made-up order stands for each level.
/// </summary>
internal sealed class AuctionBooks(Registry registry) : IDisposable
{
    private readonly OrderStore _orders = new();
    private readonly Dictionary<BookLevel, int> _handles = [];
    private readonly Stack<int> _spareHandles = [];
    private (int Instrument, long TimeUs, IndicativeAuction Figures) _uncrossing;

    /// <summary>The orders that rested before the first record are not known, so neither are any figures.</summary>
    public bool AreUnknown { get; set; }

    public static BookLevel LevelOf(in Execution execution) =>
        new(execution.Instrument, execution.Side, execution.Price);

    /// <summary>What an event adds to its level of an auction book. The auction has no replace.</summary>
    public static long ChangeOf(in Execution execution) =>
        execution.Type switch
        {
            _ when execution.Segment != Segment.OrderDriven => 0,
            ExecType.New => execution.Quantity,
            ExecType.Trade => -execution.LastQuantity,
            ExecType.Cancelled or ExecType.Expired => execution.Filled - execution.Quantity,
            _ => 0,
        };

    public void Follow(in Execution execution)
    {
        long change = ChangeOf(execution);
        if (change == 0)
            return;
        if (execution.Type == ExecType.Trade && !IsOfLastUncrossing(execution))
            _uncrossing = (execution.Instrument, execution.TimeUs, FiguresOf(execution.Instrument));
        Add(LevelOf(execution), change);
    }

    /// <summary>
    /// The figures after an event. An uncrossing is one step, and nobody sees the book between its fills, so each of
    /// them has the figures of the whole.
    /// </summary>
    public IndicativeAuction After(in Execution execution) =>
        execution.Type == ExecType.Trade ? _uncrossing.Figures : FiguresOf(execution.Instrument);

    public void Add(BookLevel level, long quantity)
    {
        ref var book = ref registry.Instruments[level.Instrument].Book(level.Side);
        if (_handles.Remove(level, out int handle))
        {
            quantity += _orders[handle].Quantity;
            book.Remove(_orders, ref _orders[handle]);
            _spareHandles.Push(handle);
        }

        if (quantity <= 0)
            return;
        if (!_spareHandles.TryPop(out handle))
            handle = _orders.Add(orderId: 0).Handle;
        _orders[handle] = new Order
        {
            Handle = handle,
            Price = level.Price,
            Quantity = quantity,
            Status = OrderStatus.New,
        };
        _handles[level] = handle;
        book.Add(_orders, ref _orders[handle]);
    }

    public void Save(Stream stream)
    {
        stream.Put(AreUnknown);
        stream.Put(_uncrossing);
        stream.Put(_handles.Count);
        foreach (var (level, handle) in _handles)
            stream.Put((level, _orders[handle].Quantity));
    }

    public void Load(Stream stream)
    {
        AreUnknown = stream.Take<bool>();
        stream.Take(out _uncrossing);
        for (int count = stream.Take<int>(); count > 0; count--)
        {
            var (level, quantity) = stream.Take<(BookLevel, long)>();
            Add(level, quantity);
        }
    }

    public void Dispose() => _orders.Dispose();

    private bool IsOfLastUncrossing(in Execution fill) =>
        _uncrossing.Instrument == fill.Instrument && _uncrossing.TimeUs == fill.TimeUs;

    private IndicativeAuction FiguresOf(int instrument)
    {
        var share = registry.Instruments[instrument];
        var theoretical = TheoreticalPrice.Of(share);
        if (!theoretical.Price.Exists || AreUnknown)
            return default;

        // Archiving can take the reference price away. No price is better than a guess.
        bool isGuess = !share.Terms.Reference.Exists && theoretical.DecidedBy >= PriceRule.NearestReference;
        return new IndicativeAuction(isGuess ? default : theoretical.Price, theoretical.Quantity);
    }
}
