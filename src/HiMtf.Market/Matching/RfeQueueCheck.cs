using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Each order that waits for a specialist may start a wait of its own, and all behind it then wait too. So a firm may
/// have only so many waiting on one instrument.
/// </summary>
internal sealed class RfeQueueCheck(MarketState state, WorkCounter work)
{
    /// <param name="handle">The order that a replace names; or none.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Passes(in Request request, int handle)
    {
        if (request.Instrument == Request.NoInstrument || request.Kind == RequestKind.Cancel)
            return true;
        var instrument = state.Registry.Instruments[request.Instrument];
        return !instrument.Status.IsAwaitingSpecialist || HasRoom(request, handle, instrument);
    }

    public Reason Explain(Reason reason)
    {
        reason.For(RejectCode.Throttle);
        reason.Say($"the firm has {state.Settings.MaxRfeOrdersPerFirm} orders waiting for the specialist ");
        return reason.Say($"in this instrument; send it again in a moment");
    }

    private bool HasRoom(in Request request, int handle, Instrument instrument)
    {
        ref readonly var replaced = ref state.Orders[handle];
        bool arrives = handle == OrderStore.None || !Replacement.KeepsPriority(request, replaced);
        if (!arrives || !CouldStartRfe(request.Side, request.Type, request.Price, instrument))
            return true;

        ushort firm = state.Registry.Sessions[request.Session].Firm.Index;
        int room = state.Settings.MaxRfeOrdersPerFirm;
        foreach (int waiting in instrument.Queue.In(state.Orders))
        {
            work.LookAt(1);
            ref readonly var order = ref state.Orders[waiting];
            bool isOther = order.Firm == firm && waiting != handle;
            if (isOther && CouldStartRfe(order.Side, order.Type, order.Price, instrument))
                room--;
            if (room == 0)
                return false;
        }

        return true;
    }

    private bool CouldStartRfe(Side side, OrderType type, Price limit, Instrument instrument)
    {
        ref readonly var quote = ref state.Orders[instrument.Quote.SideOf(side.Opposite())];
        bool reachesQuote = type == OrderType.MarketToLimit || side.Accepts(limit, quote.Price);
        return quote.IsLive && quote.Has(OrderFlags.AsksForRfe) && reachesQuote;
    }
}
