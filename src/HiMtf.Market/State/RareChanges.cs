using HiMtf.Market.Orders;

namespace HiMtf.Market.State;

/// <summary>Applies each <see cref="RareOutcome"/>. It decides nothing.</summary>
internal readonly struct RareChanges(MarketState state)
{
    public void Apply(RareOutcome outcome)
    {
        switch (outcome)
        {
            case Format3Began:
                new FormatUpgrade(state).ToFormat3();
                break;
            case ReferenceSet set:
                ForgetPrices(state.Registry.Instruments[set.Instrument]);
                break;
            case TurnoverEndsYear ended:
                var share = state.Registry.Instruments[ended.Instrument];
                share.Undo.TermsBeforeReset = share.Terms;
                break;
            case OverrideWithdrawn withdrawn:
                state.Risk.Overrides.RemoveAll(granted => granted.IsFor(withdrawn.Session, withdrawn.ClOrdId));
                break;
            case OutageChanged outage:
                state.DownSinceUs = outage.DownSinceUs;
                break;
            case OwnLimitsSet set:
                state.RiskScopes.SetOwnLimits(set.Limits);
                state.NoteNewRules();
                break;
            default:
                throw new InvalidDataException($"Nothing applies {outcome}.");
        }
    }

    private void ForgetPrices(Instrument instrument)
    {
        instrument.Undo.LastTradeBeforeReference = state.Counters.LastTradeId;
        instrument.Mids.Clear();
        instrument.Status = instrument.Status with
        {
            LastPrice = default,
            DynamicPrice = default,
            LastMid = default,
            HasNewMids = false,
        };
    }
}
