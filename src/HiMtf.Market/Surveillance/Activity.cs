using System.Runtime.InteropServices;

namespace HiMtf.Market;

/// <summary>One firm's orders and trades in one certificate today, weighted as RTS 9 counts them.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct Activity(ushort Firm, long Orders, long OrderVolume, long Trades, long TradeVolume)
{
    /// <summary>An entry counts once, and so does a cancel. A modification is one of each.</summary>
    public void CountOrder(long quantity) => (Orders, OrderVolume) = (Orders + 1, OrderVolume + quantity);

    public void CountTrades(int count, long quantity) => (Trades, TradeVolume) = (Trades + count, TradeVolume + (count * quantity));
}

/// <summary>A day's order-to-trade ratios, with the limits that they are held against.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct OtrFigures(DateOnly Date, int Instrument, Role Role, Activity Activity, long Lot, long MaxByNumber, long MinOrders, long MaxByVolume)
{
    public decimal ByNumber => ((decimal)Activity.Orders / Trades) - 1;

    public decimal ByVolume => ((decimal)Activity.OrderVolume / TradeVolume) - 1;

    public bool IsBreach => Activity.Orders >= MinOrders
        && (Activity.Orders > (Int128)(MaxByNumber + 1) * Trades || Activity.OrderVolume > (Int128)(MaxByVolume + 1) * TradeVolume);

    // With no trades, the guide counts one trade of one lot.
    private long Trades => Math.Max(1, Activity.Trades);

    private long TradeVolume => Activity.Trades == 0 ? Lot : Activity.TradeVolume;

    public static IEnumerable<OtrFigures> Of(MarketState state, Instrument instrument) => instrument.Activities.Items.ToArray().Select(activity =>
    {
        var role = state.RulesOf(instrument).Specialist?.Index == activity.Firm ? Role.Specialist : Role.Member;
        var limits = state.Day.Rulebook.Tables.Otr.On(state.Day.Date).Single(row => row.Role == role);
        return new OtrFigures(state.Day.Date, instrument.Index, role, activity, instrument.Listing.Lot, limits.MaxByNumber, limits.MinOrders, limits.MaxByVolume);
    });
}
