using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Risk;

/// <summary>Whose limits have blocked a scope.</summary>
[Flags]
internal enum BlockedBy : byte
{
    None = 0,
    Venue = 1,
    Firm = 2,
}

/// <summary>How far a new scope's figures have been made up from the day's orders and trades.</summary>
internal enum CountState : byte
{
    /// <summary>It waits for the next count to begin.</summary>
    Waiting,
    Counting,
    Counted,
}

/// <summary>What the firm and the operator have been told of one limit.</summary>
/// <param name="WarnedPercent">The highest level of use that they have been warned of today.</param>
/// <param name="QuietUntilUs">In elapsed time: until then, no further breach is told.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct LimitNews(int WarnedPercent, long QuietUntilUs);

/// <summary>A firm, session or account that has a limit or a block, with its running figures.</summary>
internal sealed class RiskScope(RiskScopeName name, ushort firm) : IDisposable
{
    public RiskFigures Figures;
    public Positions Positions;
    public RepeatRun Repeats;

    /// <summary>For max_orders_per_second.</summary>
    public RepeatRun Accepted;

    private static readonly int[] _warningPercents = [50, 75, 90];

    // What can be added before any figure could meet a limit or a warning. It errs low, so no outcome depends on it.
    private Int128 _spareValue;
    private long _easyOpenOrders;

    // The same for one instrument's position. Finding the highest takes a walk, so that waits until one is near.
    private Int128 _maxPosition;
    private Int128 _easyPosition;

    public RiskScopeName Name => name;

    /// <summary>The name as messages give it.</summary>
    public string Title { get; } = name.ToString();

    public ushort Firm => firm;

    /// <summary>For a session's scope, while that session belongs to the firm.</summary>
    public ushort? Session { get; set; }

    public ScopeLimits Limits { get; private set; } = new(scope: 0, []);

    /// <summary>One for each limit.</summary>
    public LimitNews[] News { get; private set; } = [];

    public BlockedBy BlockedBy { get; set; }

    public BlockCause BlockCause { get; set; }

    public CountState CountState { get; set; }

    /// <summary>What each owner has set through the admin API, the latest last.</summary>
    public OwnLimits[] Own { get; set; } = [];

    /// <summary>It is known to have no live order.</summary>
    public bool IsEmpty => CountState == CountState.Counted && Figures.OpenOrders == 0;

    /// <summary>It may have come near a limit since warnings were last looked for. It is not stored.</summary>
    public bool IsTouched { get; set; }

    /// <summary>A figure may have reached a limit or a warning.</summary>
    public bool NeedsLook => _spareValue < 0 || Figures.OpenOrders > _easyOpenOrders || IsPositionNear;

    /// <summary>A position may have reached a warning since they were last looked for. It is not stored.</summary>
    public bool IsPositionNear { get; set; }

    /// <summary>The short way. It may say no to a new order that a look at each limit would pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasRoomFor(Int128 value, in RepeatKey key, long nowUs) =>
        value <= _spareValue
        && Figures.OpenOrders < _easyOpenOrders
        && BlockedBy == BlockedBy.None
        && Repeats.HasRoom(key, nowUs)
        && Accepted.HasRoom(default, nowUs)
        && Positions.FigureOf(key.Instrument, key.Side) + value <= _maxPosition;

    /// <summary>Adds an order; or with a sign of -1, takes it out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddOpen(int instrument, Side side, Int128 value, int sign)
    {
        var change = sign > 0 ? value : -value;
        Figures.AddOpen(side, sign, change);
        var position = Positions.Add(instrument, side == Side.Buy ? change : 0, side == Side.Buy ? 0 : change);
        if (sign < 0)
            return;
        _spareValue -= value;
        IsPositionNear |= position > _easyPosition;
    }

    /// <summary>Adds a fill; or with a sign of -1, takes it back, which raises the other side's figure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTraded(int instrument, Side side, Int128 value, int sign)
    {
        var change = sign > 0 ? value : -value;
        Figures.AddTraded(side, change);
        var toLong = side == Side.Buy ? change : -change;
        IsPositionNear |= Positions.Add(instrument, toLong, -toLong) > _easyPosition;
        _spareValue -= value;
    }

    /// <summary>Turns an open value into a traded one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddFill(int instrument, Side side, int endedOrders, Int128 wasOpen, Int128 traded)
    {
        Figures.AddOpen(side, -endedOrders, -wasOpen);
        Figures.AddTraded(side, traded);
        var position =
            side == Side.Buy
                ? Positions.Add(instrument, traded - wasOpen, -traded)
                : Positions.Add(instrument, -traded, traded - wasOpen);
        IsPositionNear |= position > _easyPosition;
        _spareValue -= traded;
    }

    /// <summary>A running figure. Of the positions, it is the highest.</summary>
    public Int128 FigureOf(RiskMeasure measure) =>
        measure == RiskMeasure.MaxPositionValue ? Positions.FindHighest() : Figures.Of(measure);

    /// <summary>Works out afresh how far the figures are from the nearest limit or warning.</summary>
    public void MeasureRoom()
    {
        _spareValue = long.MaxValue;
        _easyOpenOrders = long.MaxValue;
        _maxPosition = Int128.MaxValue;
        _easyPosition = Int128.MaxValue;
        for (int i = 0; i < News.Length; i++)
        {
            var limit = Limits.All[i];
            var easyUpTo = EasyUpTo(limit, News[i].WarnedPercent);
            if (limit.Measure == RiskMeasure.MaxOpenOrders)
                _easyOpenOrders = Math.Min(_easyOpenOrders, (long)easyUpTo);
            else if (limit.Measure == RiskMeasure.MaxPositionValue)
                MeasurePosition(limit, easyUpTo, News[i].WarnedPercent);
            else if (limit.Measure.IsRunning())
                _spareValue = Int128.Min(_spareValue, easyUpTo - Figures.Of(limit.Measure));
        }
    }

    /// <summary>The highest level that the use of a limit has reached; or 0.</summary>
    public int PercentReached(LimitInForce limit)
    {
        if (limit.Measure == RiskMeasure.MaxPositionValue && !IsPositionNear)
            return 0;

        var figure = FigureOf(limit.Measure);
        int reached = 0;
        foreach (int percent in _warningPercents)
        {
            if (figure > LastBelow(percent, limit))
                reached = percent;
        }

        return reached;
    }

    /// <summary>A limit that is still the same keeps what has been told of it.</summary>
    public void SetLimits(ScopeLimits limits)
    {
        News = Array.ConvertAll(limits.All, NewsOf);
        Limits = limits;
        Repeats.SetLimits(limits.All.BoundsOf(RiskMeasure.MaxRepeats));
        Accepted.SetLimits(limits.All.BoundsOf(RiskMeasure.MaxOrdersPerSecond));
        IsPositionNear = true;
        MeasureRoom();
    }

    public void SetNews(int limit, LimitNews news)
    {
        News[limit] = news;
        MeasureRoom();
    }

    /// <summary>A count then makes them up.</summary>
    public void ForgetFigures()
    {
        Figures = default;
        Positions.Dispose();
        MeasureRoom();
    }

    public void StartDay()
    {
        for (int limit = 0; limit < News.Length; limit++)
            SetNews(limit, News[limit] with { WarnedPercent = 0 });
    }

    public void Save(Stream stream)
    {
        stream.Put(Figures);
        stream.Put(BlockedBy);
        stream.Put(CountState);
        Array.ForEach(News, news => stream.Put(news));
        Repeats.Save(stream);
    }

    public void Load(Stream stream)
    {
        Figures = stream.Take<RiskFigures>();
        BlockedBy = stream.Take<BlockedBy>();
        CountState = stream.Take<CountState>();
        for (int limit = 0; limit < News.Length; limit++)
            SetNews(limit, stream.Take<LimitNews>());
        Repeats.Load(stream);
    }

    public void SavePositionsAndRate(Stream stream)
    {
        Positions.Save(stream);
        Accepted.Save(stream);
    }

    public void LoadPositionsAndRate(Stream stream)
    {
        Positions.Load(stream);
        Accepted.Load(stream);
    }

    public void SaveBlockCause(Stream stream)
    {
        if (BlockedBy != BlockedBy.None)
            stream.Put(BlockCause);
    }

    public void LoadBlockCause(Stream stream)
    {
        if (BlockedBy != BlockedBy.None)
            BlockCause = stream.Take<BlockCause>();
    }

    public void Dispose()
    {
        Positions.Dispose();
        Repeats.Dispose();
        Accepted.Dispose();
    }

    // The highest figure that is short of a level. Nothing used is short of every level.
    private static Int128 LastBelow(int percent, LimitInForce limit) =>
        Int128.Max(0, ((limit.Bound * percent) - 1) / 100);

    // The highest figure that is short of the next warning; or after the last warning, the limit.
    private static Int128 EasyUpTo(LimitInForce limit, int warnedPercent)
    {
        foreach (int percent in _warningPercents)
        {
            if (percent > warnedPercent)
                return LastBelow(percent, limit);
        }

        return limit.Bound;
    }

    private void MeasurePosition(LimitInForce limit, Int128 easyUpTo, int warnedPercent)
    {
        _maxPosition = Int128.Min(_maxPosition, limit.Bound);
        if (warnedPercent < _warningPercents[^1])
            _easyPosition = Int128.Min(_easyPosition, easyUpTo);
    }

    private LimitNews NewsOf(LimitInForce limit)
    {
        int index = Array.FindIndex(Limits.All, old =>
            (old.Measure, old.Source, old.Bound) == (limit.Measure, limit.Source, limit.Bound)
        );
        return index < 0 ? default : News[index];
    }
}
