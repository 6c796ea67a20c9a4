using System.Net;

namespace HiMtf.Engine.Connections;

/// <summary>The refusals of one CompID from one address, for one cause.</summary>
internal sealed record RefusedLogon(string CompId, IPAddress Address, string Cause, long LastUs, long Count);

/// <summary>
/// The latest logons that this process has refused. They are not journalled, or a stranger could fill the disk.
/// </summary>
internal sealed class RefusedLogons
{
    public const int Kept = 200;

    private volatile RefusedLogon[] _newestFirst = [];

    /// <summary>Any thread may read it.</summary>
    public IReadOnlyList<RefusedLogon> NewestFirst => _newestFirst;

    /// <summary>For the socket thread. An engine that keeps trying has one entry, and pushes no other out.</summary>
    public void Add(long marketUs, string compId, IPAddress address, string cause)
    {
        var earlier = Array.Find(_newestFirst, IsAlike);
        var latest = new RefusedLogon(compId, address, cause, marketUs, (earlier?.Count ?? 0) + 1);
        _newestFirst = [latest, .. _newestFirst.Where(other => !ReferenceEquals(other, earlier)).Take(Kept - 1)];

        bool IsAlike(RefusedLogon other) =>
            other.CompId == compId && other.Cause == cause && other.Address.Equals(address);
    }
}
