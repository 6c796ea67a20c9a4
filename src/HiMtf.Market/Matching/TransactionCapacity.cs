using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Gives each specialist its transactions per second, by the number of instruments of each class that it supports.
/// </summary>
internal sealed class TransactionCapacity(MarketState state, Recorder recorder)
{
    /// <summary>Spares the count of all certificates if the specialists of these have their capacities.</summary>
    public void AssignIfNew(IEnumerable<Listing> listings)
    {
        var certificates = listings.Where(listing => listing.Segment == Segment.HiCert);
        if (certificates.Any(each => state.Registry.FindFirm(each.Specialist)?.Status.TpsOf(each.Class) == 0))
            Assign();
    }

    /// <summary>A capacity holds for its quarter. Within one, only a class that had none gets one.</summary>
    public void Assign()
    {
        var date = state.Day.Date;
        int quarter = (date.Year * 4) + ((date.Month - 1) / 3);
        var certificates = state.Day.Rulebook.Listings.Where(listing => listing.Segment == Segment.HiCert);
        var counts = certificates
            .CountBy(listing => (state.Registry.FindFirm(listing.Specialist), listing.Class))
            .ToDictionary();
        foreach (var firm in state.Registry.Firms)
        {
            var held =
                firm.Status.Quarter == quarter ? firm.Status : firm.Status with { LeveragedTps = 0, InvestmentTps = 0 };
            var status = held with
            {
                LeveragedTps = TpsOf(CertificateClass.Leveraged),
                InvestmentTps = TpsOf(CertificateClass.Investment),
            };
            status.Quarter = status is { LeveragedTps: 0, InvestmentTps: 0 } ? 0 : quarter;
            if (status != firm.Status)
                recorder.Record(status);

            int TpsOf(CertificateClass type)
            {
                if (held.TpsOf(type) > 0 || !counts.TryGetValue((firm, type), out int count))
                    return held.TpsOf(type);
                var rows = state.Day.Rulebook.Tables.Capacity.On(date).Where(row => row.Class == type);
                return rows.RowFor(count).Tps;
            }
        }
    }
}
