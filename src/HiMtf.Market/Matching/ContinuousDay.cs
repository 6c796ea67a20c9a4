using HiMtf.Market.Orders;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Matching;

/// <summary>The fixed events in the day of a certificate or a continuously traded share.</summary>
internal sealed class ContinuousDay(Recorder recorder, ContinuousMatcher matcher, VenueCancels cancels, Notices notices)
{
    public void Open(Instrument instrument) => matcher.Open(instrument);

    public void UpdateDynamicPrice(Instrument certificate)
    {
        if (!certificate.Status.HasNewMids)
            return;
        Int128 sum = 0;
        foreach (var mid in certificate.Mids.Items)
            sum += mid.Units;
        recorder.Record(
            certificate.Status with
            {
                DynamicPrice = Price.Mean(sum, certificate.Mids.Count),
                HasNewMids = false,
            }
        );
    }

    /// <summary>What follows the expiry of its orders. A second call does nothing.</summary>
    /// <returns>Whether it had a session to settle.</returns>
    public bool Close(Instrument instrument)
    {
        bool hasSettled = Settle(instrument);
        notices.TellOfBreaches(instrument);
        return hasSettled;
    }

    public void EndDay(Instrument instrument)
    {
        Settle(instrument);
        if (instrument.Status.ReferenceWithoutTrades.Exists)
            recorder.Record(instrument.Status with { ReferenceWithoutTrades = default });
    }

    // The reference price rolls, and only what an operator has declared outlives the session.
    private bool Settle(Instrument instrument)
    {
        var status = instrument.Status;
        var closed = new TradingStatus
        {
            Instrument = status.Instrument,
            Halts = status.Halts,
            IsStressed = status.IsStressed,
            ReferenceWithoutTrades = status.ReferenceWithoutTrades,
        };
        if (status == closed)
            return false;

        closed.ReferenceWithoutTrades = status.LastMid.Exists ? status.LastMid : instrument.Terms.Reference;
        recorder.Record(closed);
        recorder.Record(
            instrument.Terms with
            {
                Reference = status.LastPrice.Exists ? status.LastPrice : closed.ReferenceWithoutTrades,
            }
        );
        cancels.EnforcePriceLimits(instrument);
        return true;
    }
}
