using HiMtf.Market.Orders;

namespace HiMtf.Market.State;

/// <summary>Each instrument's rules. Only those that have changed are worked out again.</summary>
internal sealed class RulesCache(MarketState state)
{
    private readonly List<InstrumentRules> _byIndex = [];
    private readonly HashSet<Instrument> _changed = [];

    public void Forget(Instrument instrument)
    {
        instrument.CachedRules = null;
        _changed.Add(instrument);
    }

    public void ForgetAll()
    {
        state.Registry.Instruments.ForEach(instrument => instrument.CachedRules = null);
        _byIndex.Clear();
        _changed.Clear();
    }

    public InstrumentRules WorkOut(Instrument instrument)
    {
        var specialist = state.Registry.FindFirm(instrument.Listing.Specialist);
        instrument.CachedRules = new InstrumentRules(instrument.Listing, instrument.Terms, state.Day, specialist);
        return instrument.CachedRules;
    }

    /// <summary>All of them, by index. The list is good until the next change.</summary>
    public List<InstrumentRules> BringUpToDate()
    {
        var instruments = state.Registry.Instruments;
        while (_byIndex.Count < instruments.Count)
            _byIndex.Add(state.RulesOf(instruments[_byIndex.Count]));
        foreach (var instrument in _changed)
            _byIndex[instrument.Index] = state.RulesOf(instrument);
        _changed.Clear();
        return _byIndex;
    }
}
