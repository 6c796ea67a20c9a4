using System.Diagnostics;

namespace HiMtf.Benchmarks;

/// <summary>
/// Freezes the other gateway of a comparison for a while, as its spinning would take a core from this one.
/// </summary>
internal sealed class Turn : IDisposable
{
    private readonly Server _own;
    private readonly Server _other;

    public Turn(Server own, Server other)
    {
        _own = own;
        _other = other;
        Pass(other, own);
    }

    public void Dispose() => Pass(_own, _other);

    private static void Pass(Server from, Server to)
    {
        using var shell = Process.Start("sh", ["-c", $"kill -STOP {from.Process.Id}; kill -CONT {to.Process.Id}"]);
        shell.WaitForExit();
    }
}
