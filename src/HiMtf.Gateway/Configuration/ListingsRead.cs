using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>What the instruments' files gave. A reload takes it as it is, if none of those files has changed.</summary>
/// <param name="PlaceBySpecialist">The first cell that names each.</param>
internal sealed record ListingsRead(Listing[] Listings, IReadOnlyDictionary<string, string> PlaceBySpecialist)
{
    // Null if it is not to be used again.
    private string? Fingerprint { get; init; }

    private string[] Warnings { get; init; } = [];

    public static ListingsRead Of(ConfigFolder folder, Faults faults, ListingsRead? last, Func<ListingsRead> read)
    {
        string? fingerprint = FingerprintOf(folder);
        if (fingerprint is not null && fingerprint == last?.Fingerprint)
        {
            Array.ForEach(last.Warnings, faults.Warn);
            return last;
        }

        int warningsBefore = faults.Warnings.Count;
        var fresh = read();

        // A file that was saved during the read would leave new rows under the old fingerprint.
        bool isReusable = faults.HasAllWarnings && FingerprintOf(folder) == fingerprint;
        return isReusable
            ? fresh with
            {
                Fingerprint = fingerprint,
                Warnings = [.. faults.Warnings.Skip(warningsBefore)],
            }
            : fresh;
    }

    public void WarnOfUnknownSpecialists(Membership[] members, Faults faults)
    {
        var specialists = members.Where(member => member.Role == Role.Specialist).Select(member => member.Firm);
        var firms = specialists.ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var (firm, place) in PlaceBySpecialist.Where(named => !firms.Contains(named.Key)))
        {
            string nearest = Names.SayNearest(firm, firms);
            faults.Warn(place, $"no firm {firm} has a specialist session, so nobody can quote{nearest}");
        }
    }

    private static string? FingerprintOf(ConfigFolder folder) =>
        folder.FingerprintOf([ConfigFolder.InstrumentsFile, ConfigFolder.BandsFile, .. ConfigFolder.RuleFiles]);
}
