using System.Text.Json.Serialization;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Members;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

internal sealed record SessionView(
    string CompId,
    string Firm,
    string Role,
    bool IsLoggedOn,
    bool IsDisabled,
    long NextIncoming,
    long NextOutgoing,
    long ReportsWaiting,
    int LiveOrders
)
{
    public string? Address { get; init; }
}

internal sealed record FirmView(
    string Name,
    bool IsSuspended,
    bool HasExceptionalCircumstances,
    int LiveOrders,
    int? LeveragedTps,
    int? InvestmentTps
);

internal sealed record RejectCount(string Code, string Session, string Firm, long Count);

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record NumbersRequest(long? NextIncoming = null, long? NextOutgoing = null);

/// <summary>The routes about members.</summary>
internal static class SessionRoutes
{
    public static void Map(RouteGroupBuilder api, AdminContext venue)
    {
        api.MapGet("/sessions", async () =>
            {
                var peers = await venue.Control.Sessions.PeersAsync();
                return (
                    await venue.Control.QueryAsync(
                        (state, _) =>
                            state
                                .Market.Registry.Sessions.Where(session => session.IsListed)
                                .Select(session => ViewOf(session, state.LedgerOf(session.Index).Numbers))
                                .ToList()
                    )
                ).ConvertAll(view => view with { Address = peers.GetValueOrDefault(view.CompId) });
            })
            .WithSummary("Every session, with its state and sequence numbers");

        api.MapGet("/firms", () =>
                venue.Control.QueryAsync(
                    (state, _) =>
                        state.Market.Registry.Firms.Where(firm => firm.Sessions.Count > 0).Select(ViewOf).ToList()
                )
            )
            .WithSummary("Every firm");

        api.MapGet("/rejects", async () =>
            {
                var names = await venue.Control.QueryAsync(
                    (state, _) => state.Market.Registry.Sessions.ConvertAll(session => session.Membership)
                );
                return (venue.Venue?.Venue.Stats.Rejects(names.Count) ?? [])
                    .OrderByDescending(entry => entry.Count)
                    .Select(entry => new RejectCount(
                        entry.Code.Name(),
                        names[entry.Session].CompId,
                        names[entry.Session].Firm,
                        entry.Count
                    ));
            })
            .WithSummary("Rejects by code and session, since this process began to serve");

        api.MapChange(
            "/sessions/{compId}/disconnect",
            "Logs a session out. It may log on again",
            async (string compId, HttpContext http) =>
                (await venue.Control.Sessions.DisconnectAsync(compId, http.ActorOf())).ToAnswer()
        );
        foreach (var (verb, isOff) in (ReadOnlySpan<(string, bool)>)[("disable", true), ("enable", false)])
        {
            api.MapChange(
                $"/sessions/{{compId}}/{verb}",
                isOff ? "Logs a session out and keeps it out" : "Lets a session log on again",
                async (string compId, HttpContext http) =>
                    (await venue.Control.Sessions.SetDisabledAsync(compId, isOff, http.ActorOf())).ToAnswer()
            );
        }

        api.MapChange(
            "/sessions/{compId}/sequence-numbers",
            "Sets the sequence numbers of a session that is not connected",
            async (string compId, NumbersRequest body, HttpContext http) =>
                (
                    await venue.Control.Sessions.RenumberAsync(
                        compId,
                        body.NextIncoming,
                        body.NextOutgoing,
                        http.ActorOf(body)
                    )
                ).ToAnswer()
        );
    }

    private static SessionView ViewOf(MemberSession session, SessionNumbers numbers) =>
        new(
            session.Membership.CompId,
            session.Firm.Name,
            Words.Of(session.Membership.Role),
            numbers.IsLoggedOn,
            numbers.IsDisabled,
            numbers.AwaitsReset ? 1 : numbers.NextIncoming,
            numbers.AwaitsReset ? 1 : numbers.NextOutgoing,
            numbers.Reports - numbers.Delivered,
            session.Orders.Count
        );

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
