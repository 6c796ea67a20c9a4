using System.Runtime.InteropServices;

namespace HiMtf.Engine.Platform;

/// <summary>A thread cannot have the core that it was given. Starting again would not help.</summary>
internal sealed class PinningException(string message) : IOException(message);

/// <summary>
/// Keeps the calling thread on one core until it is disposed. Otherwise Linux may put two spinning threads on the same
/// one.
/// </summary>
internal sealed class Affinity : IDisposable
{
    public const int MaxCores = 1024;

    private readonly byte[] _before = new byte[MaxCores / 8];

    public Affinity(int core)
    {
        if (!OperatingSystem.IsLinux())
            throw new PinningException("Threads can be pinned to cores only on Linux.");

        // A core beyond the mask leaves it empty, which the system refuses.
        byte[] mask = new byte[_before.Length];
        if (core < MaxCores)
            mask[core / 8] = (byte)(1 << (core % 8));
        if (Libc.GetAffinity(0, _before.Length, _before) == 0 && Libc.SetAffinity(0, mask.Length, mask) == 0)
            return;

        string error = Marshal.GetLastPInvokeErrorMessage();
        string thread = Thread.CurrentThread.Name ?? "a thread";
        throw new PinningException($"Cannot pin {thread} to core {core}, which is missing or not allowed: {error}.");
    }

    public void Dispose() => _ = Libc.SetAffinity(0, _before.Length, _before);
}
