using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Calendar;
using HiMtf.Market.Memory;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Exposure;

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

    public List<RiskScope> Scopes { get; } = [];

    public RiskLookup Lookup { get; set; } = new(findAccount);

    public EuroRates Rates { get; } = new();

    public List<OwnLimits> OwnLimits { get; } = [];

    public List<RiskOverride> Overrides { get; } = [];

    /// <summary>The firms whose suspension is their own doing, and which may therefore end it.</summary>
    public SortedSet<ushort> SuspendedByThemselves { get; } = [];

    public CountProgress Progress { get; set; }

    /// <summary>Some scope's figures are not yet whole.</summary>
    public bool IsCounting { get; set; }

    /// <summary>The scopes that are <see cref="RiskScope.IsTouched"/>.</summary>
    public List<RiskScope> Touched { get; } = [];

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
}
