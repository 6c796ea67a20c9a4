using HiMtf.Engine.Connections;
using HiMtf.Engine.Control;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

internal sealed record NumbersRequest(long? NextIncoming = null, long? NextOutgoing = null);

/// <summary>The routes about members.</summary>
internal sealed class SessionRoutes(AdminContext admin)
{
    public void Map(RouteGroupBuilder api, ChangeRoute.Mapper changes)
    {
        api.MapGet("/sessions", (Delegate)ListSessionsAsync)
            .WithSummary("Every session, with its state and sequence numbers")
            .ForFirms();
        api.MapGet("/firms", ListFirmsAsync).WithSummary("Every firm");
        api.MapGet("/logons/refused", ListRefusedLogons)
            .WithSummary($"The last {RefusedLogons.Kept} kinds of refused logon with their causes, newest first")
            .ForFirms();
        api.MapGet("/rejects", CountRejectsAsync)
            .WithSummary("Rejects by code and session, since this process began to serve");

        changes
            .Map(
                "/firms/{firm}/suspend",
                "The kill switch: cancels a firm's orders and quotes, and refuses new ones",
                call => new SuspendFirm(call["firm"], true, call.Caller.IsFirm)
            )
            .ForFirms(FirmCall.KillSwitch);
        changes
            .Map("/firms/{firm}/resume", "Lets a firm trade again", call => new SuspendFirm(
                call["firm"],
                false,
                call.Caller.IsFirm
            ))
            .ForFirms();
        changes.Map(
            "/sessions/{compId}/disconnect",
            "Logs a session out. It may log on again",
            call => new DisconnectSession(call["compId"])
        );
        changes.Map("/sessions/{compId}/disable", "Logs a session out and keeps it out", call => new DisableSession(
            call["compId"],
            isDisabled: true
        ));
        changes.Map("/sessions/{compId}/enable", "Lets a session log on again", call => new DisableSession(
            call["compId"],
            isDisabled: false
        ));
        changes.Map<NumbersRequest>(
            "/sessions/{compId}/sequence-numbers",
            "Sets the sequence numbers of a session that is not connected",
            (call, body) => new RenumberSession(call["compId"], body.NextIncoming, body.NextOutgoing)
        );
        changes.Map(
            "/sessions/{compId}/confirm-reports",
            "Counts the reports of a session's earlier connections as read, so that they can be archived",
            call => new ConfirmReports(call["compId"])
        );
    }

    private async Task<List<SessionView>> ListSessionsAsync(HttpContext http)
    {
        var addresses = await admin.Control.PeersAsync();
        var disconnects = await admin.Control.LastDisconnectsAsync();
        var sessions = await admin.ReadAsync((state, _) => SessionsOf(state));
        var caller = Caller.Of(http);
        sessions.RemoveAll(session => !caller.MaySee(session.Firm));
        return sessions.ConvertAll(session =>
            session with
            {
                Address = addresses.GetValueOrDefault(session.CompId),
                LastDisconnect = LastDisconnectOf(session),
            }
        );

        DisconnectView? LastDisconnectOf(SessionView session) =>
            disconnects.GetValueOrDefault(session.CompId) is { } last && caller.MaySee(last.Firm)
                ? new DisconnectView(RomeTime.ToLocal(last.MarketUs), last.Reason)
                : null;
    }

    private Task<List<FirmView>> ListFirmsAsync() => admin.ReadAsync((state, _) => FirmsOf(state));

    private async Task<IEnumerable<RejectCount>> CountRejectsAsync()
    {
        var members = await admin.ReadAsync((state, _) => MembershipsOf(state));
        var rejects = admin.Venue.Stats.Rejects(members.Count);
        List<RejectCount> counts = [];
        foreach (var (session, code, count) in rejects.OrderByDescending(entry => entry.Count))
            counts.Add(new RejectCount(code.Name(), members[session].CompId, members[session].Firm, count));
        return counts;
    }

    private IEnumerable<RefusedLogonView> ListRefusedLogons(HttpContext http)
    {
        var caller = Caller.Of(http);
        var visible = admin.Venue.RefusedLogons.NewestFirst.Where(logon => caller.MaySee(logon.Firm));
        return visible.Select(RefusedLogonView.Of).Select(view => caller.IsFirm ? view.ForFirm() : view);
    }

    private static List<SessionView> SessionsOf(VenueState state)
    {
        var listed = state.Market.Registry.Sessions.Where(session => session.IsListed);
        return [.. listed.Select(session => ViewOf(session, state.LedgerOf(session.Index)))];
    }

    private static List<FirmView> FirmsOf(VenueState state) =>
        [
            .. state
                .Market.Registry.Firms.Where(firm => firm.Sessions.Count > 0)
                .Select(firm => ViewOf(firm) with { SuspendedBy = ScopeReading.SuspenderOf(state.Market, firm) }),
        ];

    private static List<Membership> MembershipsOf(VenueState state) =>
        state.Market.Registry.Sessions.ConvertAll(session => session.Membership);

    private static SessionView ViewOf(MemberSession session, SessionLedger ledger)
    {
        var numbers = ledger.Numbers;
        return new(
            session.Membership.CompId,
            session.Firm.Name,
            Words.Of(session.Membership.Role),
            numbers.IsLoggedOn,
            numbers.IsDisabled,
            numbers.AwaitsReset ? 1 : numbers.NextIncoming,
            numbers.AwaitsReset ? 1 : numbers.NextOutgoing,
            ledger.UnreadCount,
            session.Orders.Count
        );
    }

    private static FirmView ViewOf(Firm firm) =>
        new(
            firm.Name,
            firm.Status.IsSuspended,
            firm.Status.IsExcused,
            firm.Sessions.Sum(session => session.Orders.Count),
            firm.Status.LeveragedTps > 0 ? firm.Status.LeveragedTps : null,
            firm.Status.InvestmentTps > 0 ? firm.Status.InvestmentTps : null
        );
}
