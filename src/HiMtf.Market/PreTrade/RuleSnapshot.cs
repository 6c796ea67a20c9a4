using HiMtf.Market.Exposure;
using HiMtf.Market.Instruments;
using HiMtf.Market.Members;
using HiMtf.Market.Memory;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.PreTrade;

/// <summary>What one session may do.</summary>
internal sealed record SessionRules(Membership Membership, Firm Firm, FirmStatus FirmStatus, bool IsListed)
{
    public static SessionRules Of(MemberSession session) =>
        new(session.Membership, session.Firm, session.Firm.Status, session.IsListed);
}

/// <summary>All that the pre-trade checks read. They run ahead of the core, so this copy never changes.</summary>
internal sealed class RuleSnapshot
{
    private readonly Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> _byIsin;
    private readonly Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> _bySymbol;

    public RuleSnapshot(MarketState state, RuleSnapshot? previous)
    {
        Version = state.RulesVersion;
        TimetableUs = state.Counters.TimetableUs;
        Rulebook = state.Day.Rulebook;
        Instruments = [.. state.Registry.Instruments.Select(state.RulesOf)];
        Sessions = [.. state.Registry.Sessions.Select(SessionRules.Of)];
        Firms = [.. state.Registry.Firms.Select(firm => firm.Status)];
        Risk = state.Risk.Lookup;
        AreCircumstancesExceptional = state.Counters.AreCircumstancesExceptional;
        if (ReferenceEquals(previous?.Rulebook, Rulebook))
        {
            _byIsin = previous._byIsin;
            _bySymbol = previous._bySymbol;
            return;
        }

        var listed = state.Registry.Instruments.Where(instrument => instrument.IsListed).ToList();
        _byIsin = Lookup(listed, instrument => instrument.Isin);
        _bySymbol = Lookup(listed.Where(instrument => instrument.Symbol.Length > 0), instrument => instrument.Symbol);
    }

    public long Version { get; }

    /// <inheritdoc cref="Outcomes.Counters.TimetableUs"/>
    public long TimetableUs { get; }

    public Rulebook Rulebook { get; }

    public InstrumentRules[] Instruments { get; }

    public SessionRules[] Sessions { get; }

    public FirmStatus[] Firms { get; }

    public bool AreCircumstancesExceptional { get; }

    public RiskLookup Risk { get; }

    /// <summary>Finds a listed instrument by its ISIN or, without one, by a symbol, which may be an ISIN too.</summary>
    public int FindInstrument(ReadOnlySpan<byte> isin, ReadOnlySpan<byte> symbol)
    {
        if (_byIsin.TryGetValue(isin.IsEmpty ? symbol : isin, out int index))
            return index;
        if (isin.IsEmpty && _bySymbol.TryGetValue(symbol, out index))
            return index;
        return Request.NoInstrument;
    }

    private static Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> Lookup(
        IEnumerable<Instrument> instruments,
        Func<Instrument, byte[]> key
    ) =>
        instruments
            .ToDictionary(key, instrument => instrument.Index, BytesComparer.Instance)
            .GetAlternateLookup<ReadOnlySpan<byte>>();
}
