namespace HiMtf.Engine.Platform;

internal static class Cores
{
    /// <summary>Whether other threads can run without taking a core from the order path.</summary>
    public static bool AreSpare => Environment.ProcessorCount >= 4;
}
