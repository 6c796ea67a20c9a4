using System.Numerics;

namespace HiMtf.Engine.Monitoring;

/// <summary>Counts of microseconds, in buckets an eighth of an octave wide. One thread adds, and any may read.</summary>
internal sealed class LatencyCounts
{
    private const int Steps = 8,
        Buckets = 32 * Steps;

    private readonly long[] _counts = new long[Buckets];

    /// <summary>The upper edge of the bucket that holds a quantile of what was counted between two copies; null if nothing was.</summary>
    public static long? QuantileUs(long[] earlier, long[] later, double quantile)
    {
        long total = later.Sum() - earlier.Sum(),
            seen = 0;
        for (int bucket = 0; bucket < Buckets && total > 0; bucket++)
        {
            if ((seen += later[bucket] - earlier[bucket]) >= total * quantile)
                return bucket < Steps ? bucket : ((long)(Steps + 1 + (bucket % Steps)) << ((bucket / Steps) - 1)) - 1;
        }

        return null;
    }

    public void Add(long us, long count)
    {
        uint value = (uint)Math.Clamp(us, 0, int.MaxValue);
        int shift = Math.Max(0, BitOperations.Log2(value) - 3);
        _counts[(shift * Steps) + (value >> shift)] += count;
    }

    public long[] Copy() => [.. _counts];
}
