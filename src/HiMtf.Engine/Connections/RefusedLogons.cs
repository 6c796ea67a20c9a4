using System.Net;
using System.Text.RegularExpressions;

namespace HiMtf.Engine.Connections;

/// <summary>The refusals of one CompID from one address, for one kind of cause.</summary>
/// <param name="Firm">Whose session the CompID named at the time; null if it named none.</param>
/// <param name="Kind">The cause without its numbers and times.</param>
/// <param name="Cause">Of the latest.</param>
internal sealed record RefusedLogon(
    string CompId,
    string? Firm,
    IPAddress Address,
    string Kind,
    string Cause,
    long LastUs,
    long Count
);

/// <summary>
/// The latest logons that this process has refused. They are not journalled, or a stranger could fill the disk.
/// </summary>
internal sealed partial class RefusedLogons
{
    public const int Kept = 200;

    private volatile RefusedLogon[] _newestFirst = [];

    /// <summary>Any thread may read it.</summary>
    public IReadOnlyList<RefusedLogon> NewestFirst => _newestFirst;

    /// <summary>For the socket thread. An engine that keeps trying has one entry, and pushes no other out.</summary>
    public void Add(long marketUs, string compId, string? firm, IPAddress address, string cause)
    {
        string kind = NumberOrTime().Replace(cause, "#");
        var earlier = Array.Find(_newestFirst, IsAlike);
        var latest = new RefusedLogon(compId, firm, address, kind, cause, marketUs, (earlier?.Count ?? 0) + 1);
        _newestFirst = [latest, .. _newestFirst.Where(other => !ReferenceEquals(other, earlier)).Take(Kept - 1)];

        bool IsAlike(RefusedLogon other) =>
            other.CompId == compId && other.Firm == firm && other.Kind == kind && other.Address.Equals(address);
    }

    // The first is a certificate's fingerprint.
    [GeneratedRegex("[0-9A-Fa-f]{40,}|-?[0-9]+([-:.,][0-9]+)*")]
    private static partial Regex NumberOrTime();
}
