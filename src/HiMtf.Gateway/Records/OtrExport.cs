using HiMtf.Engine.Recovery;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Records;

/// <summary>
/// Order-to-trade ratios: one row for each day, certificate and firm. Today's are as they stand so far.
/// </summary>
internal static class OtrExport
{
    public static void Write(JournalWalk walk, ExportFilter filter, TextWriter output)
    {
        var sheet = walk.OpenSheet(
            output,
            "date,firm,isin,role,orders,trades,order_volume,trade_volume,"
                + "ratio_by_number,ratio_by_volume,limit_by_number,limit_by_volume,min_orders,breach"
        );
        DateOnly last = default;
        walk.Visit(
            (in record) =>
            {
                if (record.Outcome == OutcomeKind.OtrFigures)
                    WriteRow(record.As<OtrFigures>(), walk.Registry);
            }
        );

        if (!walk.IsLast)
            return;

        using var state = Restart.Recover(walk.Folder, out _);
        if (!state.Market.IsConfigured || state.Market.Day.Date <= last)
            return;
        foreach (var instrument in state.Market.Registry.Instruments)
        {
            foreach (var figures in OtrFigures.Of(state.Market, instrument))
                WriteRow(figures, state.Market.Registry);
        }

        void WriteRow(OtrFigures figures, Registry registry)
        {
            var activity = figures.Activity;
            string firm = registry.Firms[activity.Firm].Name;
            string isin = registry.Instruments[figures.Instrument].Listing.Isin;
            last = figures.Date;
            if (filter.Allows(RomeTime.ToUs(figures.Date)) && filter.AllowsFirm(firm) && filter.AllowsIsin(isin))
            {
                sheet.Row(
                    $"{figures.Date:O}",
                    firm,
                    isin,
                    Words.Of(figures.Role),
                    activity.Orders,
                    activity.Trades,
                    activity.OrderVolume,
                    activity.TradeVolume,
                    decimal.Round(figures.ByNumber, 4),
                    decimal.Round(figures.ByVolume, 4),
                    figures.MaxByNumber,
                    figures.MaxByVolume,
                    figures.MinOrders,
                    figures.IsBreach ? "yes" : "no"
                );
            }
        }
    }
}
