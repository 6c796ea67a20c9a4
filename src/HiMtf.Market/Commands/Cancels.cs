using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>The kill switch.</summary>
/// <param name="IsByFirm">The firm's own risk officer asks, who cannot end the venue's suspension.</param>
[StoredAs("suspend-firm")]
internal sealed record SuspendFirm(string Firm, bool IsSuspended, bool IsByFirm = false) : Command
{
    public override bool OnlyStopsTrading() => IsSuspended;

    public override string InWords(string idPrefix) => $"{(IsSuspended ? "Suspend" : "Resume")} {Firm}";

    public override Plan PlanOn(MarketParts market) => market.WithFirm(Firm, firm => PlanFor(firm, market));

    private Plan PlanFor(Firm firm, MarketParts market)
    {
        // No rate bounds a firm's kill switch, so a repeat of it must not grow the journal.
        if (IsByFirm && IsSuspended && firm.Status.IsSuspended)
            return CommandResult.Done with { IsRepeat = true, Notes = ["The firm is suspended already."] };

        bool wasOwn = market.State.Risk.SuspendedByThemselves.Contains(firm.Index);
        bool isSuspendedByVenue = firm.Status.IsSuspended && !wasOwn;
        if (IsByFirm && isSuspendedByVenue)
            return CommandResult.Forbidden("The venue has suspended the firm, and only its operator can resume it.");

        bool isOwn = IsByFirm && IsSuspended;
        var sessions = IsSuspended ? firm.Sessions : [];
        var cause = IsByFirm ? SweepCause.OwnSuspension : SweepCause.Suspension;
        var change = new ValueChange(firm.Name, "suspended", firm.Status.IsSuspended, IsSuspended);
        return Plan.To(CarryOut, change).Cancelling(market.OrdersOf(sessions, cause));

        void CarryOut()
        {
            if (isOwn != wasOwn)
                market.Recorder.Record(OutcomeKind.OwnSuspensionChanged, new OwnSuspension(firm.Index, isOwn));
            market.Recorder.Record(firm.Status with { IsSuspended = IsSuspended });
            sessions.ForEach(session => market.Cancels.CancelAll(session, cause));
        }
    }
}

/// <param name="ByFirm">A firm's risk officer asks, who may cancel only what the order's session could.</param>
[StoredAs("cancel-order")]
internal sealed record CancelOrder(long OrderId, string? ByFirm = null) : Command
{
    public override bool OnlyStopsTrading() => true;

    public override string InWords(string idPrefix) => $"Cancel order {idPrefix}{OrderId}";

    public override Plan PlanOn(MarketParts market)
    {
        var state = market.State;
        var order = state.Orders.Read(state.Orders.Find(OrderId));
        bool isAnotherFirms = ByFirm is not null && state.Registry.FindFirm(ByFirm)?.Index != order.Firm;
        if (order.Handle == OrderStore.None || isAnotherFirms)
            return CommandResult.NotFound($"order {OrderId} today");
        if (!order.IsLive)
            return CommandResult.Refused($"The order is {Words.Of(order.Status)} already.");

        var instrument = state.InstrumentOf(order);
        bool isOpen = state.RulesOf(instrument).Entry.Contains(market.NowUs);
        bool mayCancelNow = ByFirm is null || isOpen || order.Has(OrderFlags.Quote);
        if (!mayCancelNow)
            return CommandResult.Forbidden(
                "The instrument is outside its entry hours, so the order cannot be cancelled now."
            );

        string subject = $"order {order.Id} of {state.Registry.Firms[order.Firm].Name} in {instrument.Listing.Isin}";
        var change = new ValueChange(subject, "status", Words.Of(order.Status), "cancelled");
        return Plan.To(CarryOut, change).Cancelling(state.OrdersGoingWith(order));

        void CarryOut()
        {
            if (ByFirm is null)
                market.Cancels.Cancel(order, "Cancelled by the venue's operator"u8);
            else
                market.Cancels.Cancel(order, "Cancelled by the firm's risk officer"u8);
        }
    }
}

/// <summary>
/// Cancel on disconnect, for sessions that the operator logs out. Their orders go with the call, and not when the
/// connections happen to end, so that the call can say how many went.
/// </summary>
/// <param name="Sessions">As they are configured from now on.</param>
[StoredAs("cancel-at-logout")]
internal sealed record CancelAtLogout(Membership[] Sessions) : Command
{
    public override string InWords(string idPrefix) => "Cancel the orders of the sessions that are logged out";

    public override Plan PlanOn(MarketParts market)
    {
        var atOnce = WithOrders(graceMs => graceMs == 0);
        int inGrace = WithOrders(graceMs => graceMs > 0).Sum(session => session.Orders.Count);
        var warnings = atOnce.Select(session =>
            $"{session.Membership.CompId} has cancel_on_disconnect, so its orders are cancelled."
        );
        return Plan.To(() => atOnce.ForEach(session => market.Cancels.CancelAll(session, SweepCause.Disconnect)))
            .Cancelling(market.OrdersOf(atOnce, SweepCause.Disconnect) with { InGrace = inGrace })
            .Warning(warnings.Abridged());

        List<MemberSession> WithOrders(Predicate<int?> hasGrace) =>
            [
                .. Sessions
                    .Where(member => hasGrace(member.CancelOnDisconnectMs))
                    .Select(member => market.State.Registry.FindSession(member.CompId)!)
                    .Where(session => session is { Presence.IsConnected: true, Orders.Count: > 0 }),
            ];
    }
}
