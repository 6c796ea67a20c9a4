using HiMtf.Engine.Connections;
using HiMtf.Engine.Control;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

/// <summary>The routes about members.</summary>
internal sealed class SessionRoutes(AdminContext venue)
{
    private SessionControl Sessions => venue.Control.Sessions;

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/sessions", (Delegate)ListSessionsAsync)
            .WithSummary("Every session, with its state and sequence numbers")
            .ForFirms();
        api.MapGet("/firms", ListFirmsAsync).WithSummary("Every firm");
        api.MapGet("/logons/refused", ListRefusedLogons)
            .WithSummary($"The last {RefusedLogons.Kept} kinds of refused logon with their causes, newest first");
        api.MapGet("/rejects", CountRejectsAsync)
            .WithSummary("Rejects by code and session, since this process began to serve");

        api.MapChange("/sessions/{compId}/disconnect", "Logs a session out. It may log on again", DisconnectAsync);
        api.MapChange("/sessions/{compId}/disable", "Logs a session out and keeps it out", DisableAsync);
        api.MapChange("/sessions/{compId}/enable", "Lets a session log on again", EnableAsync);
        api.MapChange(
            "/sessions/{compId}/sequence-numbers",
            "Sets the sequence numbers of a session that is not connected",
            RenumberAsync
        );
        api.MapChange(
            "/sessions/{compId}/confirm-reports",
            "Counts the reports of a session's earlier connections as read, so that they can be archived",
            ConfirmReportsAsync
        );
    }

    private async Task<List<SessionView>> ListSessionsAsync(HttpContext http)
    {
        var addresses = await venue.Control.Sessions.PeersAsync();
        var sessions = await venue.Control.QueryAsync((state, _) => SessionsOf(state));
        var caller = Caller.Of(http);
        sessions.RemoveAll(session => !caller.MaySee(session.Firm));
        return sessions.ConvertAll(session => session with { Address = addresses.GetValueOrDefault(session.CompId) });
    }

    private Task<List<FirmView>> ListFirmsAsync() => venue.Control.QueryAsync((state, _) => FirmsOf(state));

    private async Task<IEnumerable<RejectCount>> CountRejectsAsync()
    {
        var members = await venue.Control.QueryAsync((state, _) => MembershipsOf(state));
        var rejects = venue.Venue?.Venue.Stats.Rejects(members.Count) ?? [];
        List<RejectCount> counts = [];
        foreach (var (session, code, count) in rejects.OrderByDescending(entry => entry.Count))
            counts.Add(new RejectCount(code.Name(), members[session].CompId, members[session].Firm, count));
        return counts;
    }

    private IEnumerable<RefusedLogonView> ListRefusedLogons()
    {
        var running = venue.Venue?.Venue ?? throw new VenueStoppedException();
        return running.RefusedLogons.NewestFirst.Select(RefusedLogonView.Of);
    }

    private Task<IResult> DisconnectAsync(string compId, HttpContext http) =>
        venue.ChangeAsync(http, $"Disconnect {compId}", actor => Sessions.DisconnectAsync(compId, actor));

    private Task<IResult> DisableAsync(string compId, HttpContext http) =>
        venue.ChangeAsync(http, $"Disable {compId}", actor => Sessions.SetDisabledAsync(compId, true, actor));

    private Task<IResult> EnableAsync(string compId, HttpContext http) =>
        venue.ChangeAsync(http, $"Enable {compId}", actor => Sessions.SetDisabledAsync(compId, false, actor));

    private Task<IResult> ConfirmReportsAsync(string compId, HttpContext http)
    {
        ChangeEnvelope.RequireOnlyReason(http);
        string summary = $"Count the earlier reports of {compId} as read";
        return venue.ChangeAsync(http, summary, actor => Sessions.ConfirmReportsAsync(compId, actor));
    }

    private Task<IResult> RenumberAsync(string compId, NumbersRequest body, HttpContext http) =>
        venue.ChangeAsync(
            http,
            $"Set the sequence numbers of {compId}",
            actor => Sessions.RenumberAsync(compId, body.NextIncoming, body.NextOutgoing, actor),
            body
        );

    private static List<SessionView> SessionsOf(VenueState state)
    {
        var listed = state.Market.Registry.Sessions.Where(session => session.IsListed);
        return [.. listed.Select(session => ViewOf(session, state.LedgerOf(session.Index)))];
    }

    private static List<FirmView> FirmsOf(VenueState state) =>
        [.. state.Market.Registry.Firms.Where(firm => firm.Sessions.Count > 0).Select(ViewOf)];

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
