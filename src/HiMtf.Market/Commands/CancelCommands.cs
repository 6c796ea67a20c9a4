using HiMtf.Market.Commands;
using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>The commands that take orders off the market: the kill switch, and the cancel of one order.</summary>
internal sealed class CancelCommands(MarketState state, Recorder recorder, VenueCancels venueCancels)
{
    public Plan Suspend(Firm firm, SuspendFirm suspend)
    {
        bool wasOwn = state.Risk.SuspendedByThemselves.Contains(firm.Index);
        bool isSuspendedByVenue = firm.Status.IsSuspended && !wasOwn;
        if (suspend is { IsByFirm: true, IsSuspended: false } && isSuspendedByVenue)
            return CommandResult.Forbidden("The venue has suspended the firm, and only its operator can resume it.");

        bool isOwn = suspend is { IsByFirm: true, IsSuspended: true } && !isSuspendedByVenue;
        var sessions = suspend.IsSuspended ? firm.Sessions : [];
        var change = new ValueChange(firm.Name, "suspended", firm.Status.IsSuspended, suspend.IsSuspended);
        return Plan.To(CarryOut, change).Cancelling(CancelledOrders.Sum(sessions.Select(state.OrdersOf)));

        void CarryOut()
        {
            if (isOwn != wasOwn)
                recorder.Record(OutcomeKind.OwnSuspensionChanged, new OwnSuspension(firm.Index, isOwn));
            recorder.Record(firm.Status with { IsSuspended = suspend.IsSuspended });
            foreach (var session in sessions)
                venueCancels.CancelAll(session, suspend.IsByFirm ? SweepCause.OwnSuspension : SweepCause.Suspension);
        }
    }

    public Plan Cancel(CancelOrder cancel)
    {
        var order = state.Orders.Read(state.Orders.Find(cancel.OrderId));
        bool isAnotherFirms = cancel.ByFirm is not null && state.Registry.FindFirm(cancel.ByFirm)?.Index != order.Firm;
        if (order.Handle == OrderStore.None || isAnotherFirms)
            return CommandResult.NotFound($"order {cancel.OrderId} today");
        if (!order.IsLive)
            return CommandResult.Refused($"The order is {Words.Of(order.Status)} already.");

        bool isOpen = state.RulesOf(state.InstrumentOf(order)).Entry.Contains(state.TimetableTimeOf(recorder.TimeUs));
        bool mayCancelNow = cancel.ByFirm is null || isOpen || order.Has(OrderFlags.Quote);
        if (!mayCancelNow)
            return CommandResult.Forbidden(
                "The instrument is outside its entry hours, so the order cannot be cancelled now."
            );

        string subject =
            $"order {order.Id} of {state.Registry.Firms[order.Firm].Name} in {state.InstrumentOf(order).Listing.Isin}";
        var change = new ValueChange(subject, "status", Words.Of(order.Status), "cancelled");
        return Plan.To(CarryOut, change).Cancelling(state.OrdersGoingWith(order));

        void CarryOut()
        {
            if (cancel.ByFirm is null)
                venueCancels.Cancel(order, "Cancelled by the venue's operator"u8);
            else
                venueCancels.Cancel(order, "Cancelled by the firm's risk officer"u8);
        }
    }
}
