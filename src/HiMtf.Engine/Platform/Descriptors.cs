namespace HiMtf.Engine.Platform;

/// <summary>Shares out the limit on open files, so that connections never take those of the journal.</summary>
internal static class Descriptors
{
    private const int OpenFiles = 7; // RLIMIT_NOFILE

    // The runtime keeps one or two for each assembly. The rest is for the journal, resends and exports.
    private const int KeptForFiles = 400;
    private const int MinConnections = 16;

    public static int ForAdmin => Math.Max(MinConnections, Limit / 8);

    public static int ForPendingLogons => Math.Max(MinConnections, Limit / 4);

    /// <summary>All FIX connections, logged on or not.</summary>
    public static int ForFix => Math.Max(MinConnections, Limit - ForAdmin - KeptForFiles);

    private static int Limit
    {
        get
        {
            Span<nuint> limits = [0, 0];
            bool isKnown = OperatingSystem.IsLinux() && Libc.GetLimit(OpenFiles, limits) == 0;
            return isKnown ? int.CreateSaturating(limits[0]) : int.MaxValue;
        }
    }
}
