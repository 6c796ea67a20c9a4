using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>
/// An outcome that no order causes. It is stored as JSON under its name, so a new one needs no number and no layout. A
/// name that is not known is an error.
/// </summary>
[StoredKinds("outcome")]
internal abstract record RareOutcome
{
    /// <summary>Runs when the outcome is recorded, and again at each recovery. It decides nothing.</summary>
    public abstract void ApplyTo(MarketState state);
}

/// <param name="DownSinceUs">Null at its end.</param>
[StoredAs("outage-changed")]
internal sealed record OutageChanged(long? DownSinceUs) : RareOutcome
{
    public override void ApplyTo(MarketState state) => state.DownSinceUs = DownSinceUs;
}

[StoredAs("format-3-began")]
internal sealed record Format3Began : RareOutcome
{
    public override void ApplyTo(MarketState state) => new FormatUpgrade(state).ToFormat3();
}

/// <summary>The operator has set an instrument's reference price, so earlier trades and quotes set no price.</summary>
[StoredAs("reference-set")]
internal sealed record ReferenceSet(int Instrument) : RareOutcome
{
    public override void ApplyTo(MarketState state)
    {
        var instrument = state.Registry.Instruments[Instrument];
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

/// <summary>Today's auction has brought a share to its reset turnover. Its new terms follow.</summary>
[StoredAs("turnover-ends-year")]
internal sealed record TurnoverEndsYear(int Instrument) : RareOutcome
{
    public override void ApplyTo(MarketState state)
    {
        var share = state.Registry.Instruments[Instrument];
        share.Undo.TermsBeforeReset = share.Terms;
    }
}
