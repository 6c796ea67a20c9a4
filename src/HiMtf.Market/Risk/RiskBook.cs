using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Risk;

/// <summary>All the limits that one owner has set for a scope through the admin API.</summary>
/// <param name="IsVenues">The owner is the venue, and not the firm.</param>
internal sealed record OwnLimits(RiskScopeName Scope, RiskLimit[] Limits, bool IsVenues = false);

/// <summary>The operator's leave for one named order to pass the limits on size and risk.</summary>
/// <param name="MaxValue">In the instrument's currency.</param>
/// <param name="UntilUs">In elapsed time.</param>
internal sealed record RiskOverride(ushort Session, byte[] ClOrdId, long? MaxQuantity, decimal? MaxValue, long UntilUs)
{
    public const long LastsUs = 5 * RomeTime.UsPerMinute;
    public const int MaxAtOnce = 100;

    public bool IsFor(ushort session, ReadOnlySpan<byte> clOrdId) =>
        session == Session && clOrdId.SequenceEqual(ClOrdId);
}

/// <summary>How many of the day's orders and trades the new scopes have counted.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct CountProgress(int Orders, int Trades);

/// <summary>The state of the member risk limits. Figures are kept only for the scopes that have a limit.</summary>
internal sealed class RiskBook(FindAccount findAccount) : IDisposable
{
    /// <summary>The latest, oldest first.</summary>
    public NativeList<RiskAlert> Alerts;

    private readonly Dictionary<ushort, HashSet<RiskScope>> _notableByFirm = [];

    public List<RiskScope> Scopes { get; } = [];

    public Dictionary<RiskScopeName, RiskScope> ByName { get; } = [];

    public RiskLookup Lookup { get; } = new(findAccount);

    public EuroRates Rates { get; } = new();

    public List<RiskOverride> Overrides { get; } = [];

    /// <summary>The firms whose suspension is their own doing, and which may therefore end it.</summary>
    public SortedSet<ushort> SuspendedByThemselves { get; } = [];

    public CountProgress Progress { get; set; }

    /// <summary>The scopes in the count that is under way.</summary>
    public HashSet<RiskScope> Counting { get; } = [];

    /// <summary>Those that wait for the next.</summary>
    public HashSet<RiskScope> Waiting { get; } = [];

    /// <summary>Some scope's figures are not yet whole.</summary>
    public bool IsCounting => Counting.Count > 0;

    /// <summary>How many counts this process has begun. It is not stored, nor is the next.</summary>
    public long CountsBegun { get; set; }

    /// <summary>How often a scope whose figures were not whole has been given limits.</summary>
    public long LimitsAwaitingCount { get; set; }

    /// <summary>The scopes that are <see cref="RiskScope.IsTouched"/>.</summary>
    public List<RiskScope> Touched { get; } = [];

    public IEnumerable<OwnLimits> OwnLimitsOf(ushort firm) => NotableOf(firm).SelectMany(scope => scope.Own);

    /// <summary>In order of index.</summary>
    public List<RiskScope> BlockedOf(ushort firm) =>
        [.. NotableOf(firm).Where(scope => scope.BlockedBy != BlockedBy.None).OrderBy(scope => scope.Limits.Scope)];

    /// <summary>Call it when a scope's block or its own limits have changed, so that they are found quickly.</summary>
    public void Note(RiskScope scope)
    {
        if (scope.Own.Length > 0 || scope.BlockedBy != BlockedBy.None)
            NotableOf(scope.Firm).Add(scope);
        else
            NotableOf(scope.Firm).Remove(scope);
    }

    public void SetBlock(RiskScope scope, BlockedBy blockedBy, in BlockCause cause)
    {
        // Where the limits of both have blocked it, the venue's is the one that the firm cannot get past.
        bool keepsCause = (scope.BlockedBy & blockedBy & BlockedBy.Venue) != 0;
        if (!keepsCause)
            scope.BlockCause = cause;
        scope.BlockedBy = blockedBy;
        Note(scope);
    }

    /// <summary>Makes room for a block of the scope, which comes on the order path.</summary>
    public void ExpectBlock(RiskScope scope, int scopesOfFirm) => NotableOf(scope.Firm).EnsureCapacity(scopesOfFirm);

    public RiskScope? FindAccount(ushort firm, ReadOnlySpan<byte> account) =>
        Lookup.Covers(firm) ? ScopeOf(Lookup.OfAccountNamed(firm, account)) : null;

    public RiskScope? ScopeOf(in OrderLimits limits) => limits.Scope < 0 ? null : Scopes[limits.Scope];

    public RiskScope? ScopeOf(ScopeLimits? limits) => limits is null ? null : Scopes[limits.Scope];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Touch(RiskScope scope)
    {
        if (!scope.IsTouched)
            Touched.Add(scope);
        scope.IsTouched = true;
    }

    /// <summary>A firm with many alerts loses its own oldest, and not those of other firms.</summary>
    public void Keep(in RiskAlert alert)
    {
        int oldestOfFirm = 0;
        int countOfFirm = 0;
        for (int i = Alerts.Count - 1; i >= 0; i--)
        {
            if (Alerts[i].Firm != alert.Firm)
                continue;
            oldestOfFirm = i;
            countOfFirm++;
        }

        if (countOfFirm >= RiskAlert.KeptOfFirm)
            Alerts.RemoveAt(oldestOfFirm);
        else if (Alerts.Count >= RiskAlert.Kept)
            Alerts.RemoveAt(0);
        Alerts.Add(alert);
    }

    public void Dispose()
    {
        Scopes.ForEach(scope => scope.Dispose());
        Alerts.Dispose();
    }

    private HashSet<RiskScope> NotableOf(ushort firm) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_notableByFirm, firm, out _) ??= [];
}
