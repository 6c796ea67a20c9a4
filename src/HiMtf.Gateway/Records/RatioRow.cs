using HiMtf.Engine.Records;
using HiMtf.Engine.Recovery;
using HiMtf.Journal.Storage;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Records;

/// <summary>The order-to-trade ratios of one day, certificate and firm.</summary>
internal sealed record RatioRow(OtrFigures Figures, string Firm, string Isin) : RecordRow
{
    public static readonly (string, Func<RatioRow, object?>)[] Columns =
    [
        ("date", row => $"{row.Figures.Date:O}"),
        ("firm", row => row.Firm),
        ("isin", row => row.Isin),
        ("role", row => Words.Of(row.Figures.Role)),
        ("orders", row => row.Figures.Activity.Orders),
        ("trades", row => row.Figures.Activity.Trades),
        ("order_volume", row => row.Figures.Activity.OrderVolume),
        ("trade_volume", row => row.Figures.Activity.TradeVolume),
        ("ratio_by_number", row => decimal.Round(row.Figures.ByNumber, 4)),
        ("ratio_by_volume", row => decimal.Round(row.Figures.ByVolume, 4)),
        ("limit_by_number", row => row.Figures.MaxByNumber),
        ("limit_by_volume", row => row.Figures.MaxByVolume),
        ("min_orders", row => row.Figures.MinOrders),
        ("breach", row => row.Figures.IsBreach ? "yes" : "no"),
    ];

    public override RecordTable Table => RecordTable.Otr;

    public override Subjects Subjects => new(RomeTime.ToUs(Figures.Date), Isin, Firm);

    public static RatioRow Of(OtrFigures figures, Registry registry) =>
        new(figures, registry.Firms[figures.Activity.Firm].Name, registry.Instruments[figures.Instrument].Listing.Isin);

    /// <summary>Today's, as they stand. The journal gets them only at midnight.</summary>
    public static List<RatioRow> OfToday(IFolder folder)
    {
        using var state = Restart.Recover(folder, out _);
        var registry = state.Market.Registry;
        var figures = registry.Instruments.SelectMany(instrument => OtrFigures.Of(state.Market, instrument));
        return [.. figures.Select(each => Of(each, registry))];
    }
}

internal sealed class RatioRows(ReadContext context) : IEventSource
{
    public void Visit(in JournalRecord record)
    {
        if (record.Outcome == OutcomeKind.OtrFigures)
            context.Emit(RatioRow.Of(record.As<OtrFigures>(), context.Registry));
    }
}
