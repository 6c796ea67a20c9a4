using System.Numerics;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// Counts of microseconds, in buckets an eighth of an octave wide. One thread adds, and any may read.
/// </summary>
internal sealed class LatencyCounts
{
    private const int StepBits = 3;
    private const int StepsPerOctave = 1 << StepBits;
    private const int Buckets = 32 * StepsPerOctave;

    private readonly long[] _counts = new long[Buckets];

    /// <summary>The upper edge of the bucket that holds a quantile of what was counted between two copies.</summary>
    /// <returns>Null if nothing was counted.</returns>
    public static long? QuantileUs(long[] earlier, long[] later, double quantile)
    {
        long total = later.Sum() - earlier.Sum();
        if (total <= 0)
            return null;

        long seen = 0;
        for (int bucket = 0; bucket < Buckets; bucket++)
        {
            seen += later[bucket] - earlier[bucket];
            if (seen >= total * quantile)
                return UpperEdgeUs(bucket);
        }

        return null;
    }

    public void Add(long us, long count)
    {
        uint value = (uint)Math.Clamp(us, 0, int.MaxValue);
        int shift = Math.Max(0, BitOperations.Log2(value) - StepBits);
        _counts[(shift * StepsPerOctave) + (value >> shift)] += count;
    }

    public long[] Copy() => [.. _counts];

    private static long UpperEdgeUs(int bucket)
    {
        // The first buckets hold one value each.
        if (bucket < StepsPerOctave)
            return bucket;
        int shift = (bucket / StepsPerOctave) - 1;
        long leadingBits = StepsPerOctave + (bucket % StepsPerOctave);
        return ((leadingBits + 1) << shift) - 1;
    }
}
