using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

internal enum Phase
{
    Closed,

    /// <summary>Orders are collected for the weekly auction.</summary>
    OrderEntry,

    /// <summary>Entry has ended, and the book is about to uncross.</summary>
    PreAuction,
    Auction,

    /// <summary>Only the specialist's quotes are taken.</summary>
    PreTrading,
    Continuous,
    Halted,
}

internal static class Phases
{
    public static Phase PhaseOf(this MarketState state, Instrument instrument, long timeUs)
    {
        var phase = state.RulesOf(instrument).PhaseAt(state.TimetableTimeOf(timeUs));
        return phase != Phase.Closed && instrument.Status.IsHalted ? Phase.Halted : phase;
    }

    /// <summary>The phase by the clock alone.</summary>
    public static Phase PhaseAt(this InstrumentRules rules, long timeUs) =>
        rules.Segment switch
        {
            Segment.OrderDriven when rules.Entry.Contains(timeUs) => Phase.OrderEntry,
            Segment.OrderDriven when rules.Day.Auction.Contains(timeUs) => Phase.Auction,
            Segment.OrderDriven when timeUs >= rules.Entry.EndUs && timeUs < rules.Day.Auction.StartUs =>
                Phase.PreAuction,
            _ when rules.Entry.Contains(timeUs) => Phase.Continuous,
            _ when rules.PreTrading.Contains(timeUs) => Phase.PreTrading,
            _ => Phase.Closed,
        };
}
