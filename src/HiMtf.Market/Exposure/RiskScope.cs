using System.Runtime.InteropServices;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Exposure;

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
    public RepeatRun Repeats;

    /// <summary>Up to these figures, no warning is due. It follows from the limits and the news.</summary>
    public RiskBounds NoWarningUpTo = RiskBounds.None;

    private static readonly int[] _warningPercents = [50, 75, 90];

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

    public CountState CountState { get; set; }

    /// <summary>Its figures have changed since warnings were last looked for. It is not stored.</summary>
    public bool IsTouched { get; set; }

    /// <summary>The highest level that the use of a limit has reached; or 0.</summary>
    public int PercentReached(LimitInForce limit)
    {
        int reached = 0;
        foreach (int percent in _warningPercents)
        {
            if (Figures.Of(limit.Measure) > LastBelow(percent, limit))
                reached = percent;
        }

        return reached;
    }

    /// <summary>A limit that is still the same keeps what has been told of it.</summary>
    public void SetLimits(ScopeLimits limits)
    {
        News = Array.ConvertAll(limits.All, NewsOf);
        Limits = limits;
        if (limits.RepeatsToRemember == 0)
            Repeats.Dispose();
        FindNextWarnings();
    }

    public void SetNews(int limit, LimitNews news)
    {
        News[limit] = news;
        FindNextWarnings();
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

    public void Dispose() => Repeats.Dispose();

    // The highest figure that is short of a level. Nothing used is short of every level.
    private static Int128 LastBelow(int percent, LimitInForce limit) =>
        Int128.Max(0, ((limit.Bound * percent) - 1) / 100);

    private LimitNews NewsOf(LimitInForce limit)
    {
        int index = Array.FindIndex(Limits.All, old =>
            (old.Measure, old.IsOwn, old.Bound) == (limit.Measure, limit.IsOwn, limit.Bound)
        );
        return index < 0 ? default : News[index];
    }

    private void FindNextWarnings()
    {
        NoWarningUpTo = RiskBounds.None;
        for (int i = 0; i < News.Length; i++)
        {
            foreach (int percent in _warningPercents)
            {
                if (percent > News[i].WarnedPercent)
                    NoWarningUpTo.LowerTo(Limits.All[i].Measure, LastBelow(percent, Limits.All[i]));
            }
        }
    }
}
