using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.PreTrade;

/// <summary>What one session may do.</summary>
internal sealed record SessionRules(Membership Membership, Firm Firm, FirmStatus FirmStatus, bool IsListed)
{
    public static SessionRules Of(MemberSession session) =>
        new(session.Membership, session.Firm, session.Firm.Status, session.IsListed);
}

/// <summary>All that the pre-trade checks read. They run ahead of the core, so it changes only at a barrier.</summary>
internal sealed class RuleSnapshot
{
    private readonly Registry _registry;

    public RuleSnapshot(MarketState state)
    {
        _registry = state.Registry;
        Version = state.RulesVersion;
        TimetableUs = state.Counters.TimetableUs;
        Rulebook = state.Day.Rulebook;
        Instruments = state.Rules.BringUpToDate();
        Sessions = [.. state.Registry.Sessions.Select(SessionRules.Of)];
        Firms = [.. state.Registry.Firms.Select(firm => firm.Status)];
        Risk = state.Risk.Lookup;
        AreCircumstancesExceptional = state.Counters.AreCircumstancesExceptional;
    }

    public long Version { get; }

    /// <inheritdoc cref="Outcomes.Counters.TimetableUs"/>
    public long TimetableUs { get; }

    public Rulebook Rulebook { get; }

    public List<InstrumentRules> Instruments { get; }

    public SessionRules[] Sessions { get; }

    public FirmStatus[] Firms { get; }

    public bool AreCircumstancesExceptional { get; }

    public RiskLookup Risk { get; }

    /// <inheritdoc cref="Registry.FindListed"/>
    public int FindInstrument(ReadOnlySpan<byte> isin, ReadOnlySpan<byte> symbol) => _registry.FindListed(isin, symbol);
}
