namespace HiMtf.Benchmarks;

/// <summary>A shared machine stalls now and then, so every figure is the middle one of several rounds.</summary>
internal static class Median
{
    public static double Of(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return sorted[sorted.Count / 2];
    }
}
