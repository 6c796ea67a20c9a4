using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Reports;

/// <summary>A day's order-to-trade ratios, with the limits that they are held against.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct OtrFigures(
    DateOnly Date,
    int Instrument,
    Role Role,
    Activity Activity,
    long Lot,
    long MaxByNumber,
    long MinOrders,
    long MaxByVolume
)
{
    public decimal ByNumber => ((decimal)Activity.Orders / Trades) - 1;

    public decimal ByVolume => ((decimal)Activity.OrderVolume / TradeVolume) - 1;

    public bool IsBreach => Activity.Orders >= MinOrders && (IsOverByNumber || IsOverByVolume);

    private bool IsOverByNumber => Activity.Orders > (Int128)(MaxByNumber + 1) * Trades;

    private bool IsOverByVolume => Activity.OrderVolume > (Int128)(MaxByVolume + 1) * TradeVolume;

    // With no trades, the guide counts one trade of one lot. Format 1 could take a cancelled trade off the wrong firm,
    // so its figures may be below zero.
    private long Trades => Math.Max(1, Activity.Trades);

    private long TradeVolume => Activity is { Trades: > 0, TradeVolume: > 0 } ? Activity.TradeVolume : Lot;

    /// <summary>The short way, for a close of many instruments.</summary>
    public static bool MayHaveBreach(MarketState state, Instrument instrument)
    {
        foreach (ref readonly var activity in instrument.Activities.Items)
        {
            if (activity.Orders >= state.Day.MinOtrOrders)
                return true;
        }

        return false;
    }

    public static OtrFigures[] Of(MarketState state, Instrument instrument) =>
        instrument.Activities.Count == 0 ? [] : Of(state, instrument, instrument.Activities.Items.ToArray());

    private static OtrFigures[] Of(MarketState state, Instrument instrument, Activity[] activities) =>
        Array.ConvertAll(activities, activity => Of(state, instrument, activity));

    private static OtrFigures Of(MarketState state, Instrument instrument, Activity activity)
    {
        // A firm that quoted is judged as a specialist, even if a reload has since named another.
        bool isSpecialist =
            state.RulesOf(instrument).Specialist?.Index == activity.Firm
            || instrument.QuotingFirms.Items.Contains(activity.Firm);
        var role = isSpecialist ? Role.Specialist : Role.Member;
        var date = state.Day.Date;
        var limits = state.Day.Rulebook.Tables.Otr.On(date).Single(row => row.Role == role);
        long lot = instrument.Listing.Lot;
        return new(
            date,
            instrument.Index,
            role,
            activity,
            lot,
            limits.MaxByNumber,
            limits.MinOrders,
            limits.MaxByVolume
        );
    }
}
