using System.Text;
using System.Text.Json;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Admin;

/// <summary>The routes about member risk limits.</summary>
internal sealed class RiskRoutes(AdminContext venue)
{
    private const int ScopesPerQuery = 250;

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/risk", ListUseAsync).WithSummary("Every firm's use of its limits, nearest to a limit first");
        api.MapGet("/firms/{firm}/risk", GetRiskAsync)
            .WithSummary("A firm's blocks, and its limits with their use")
            .Produces<FirmRiskView>()
            .ForFirms(FirmCall.Search);
        api.MapChange(
                "/firms/{firm}/risk/limits",
                "Sets or removes a firm's own limits, or the venue's for it",
                SetLimitsAsync
            )
            .WithBody(RiskLimitsBody.Describe)
            .ForFirms();
        api.MapChange("/firms/{firm}/risk/release", "Ends a firm's blocks", ReleaseAsync).ForFirms();
        api.MapChange("/firms/{firm}/overrides", "Lets one named order pass the limits on size and risk", GrantAsync);
        api.MapChange("/firms/{firm}/overrides/withdraw", "Withdraws an override that is unused", WithdrawAsync);
    }

    private async Task<IResult> GetRiskAsync(string firm)
    {
        var (standing, scopes) = await venue.Control.QueryAsync(
            (state, _) => (FindStanding(state.Market, firm), state.Market.Risk.Scopes.ToArray())
        );
        if (standing is null)
            return CommandResult.NotFound($"firm {firm}").ToAnswer();

        var readings = await ReadAsync(scopes.Where(scope => scope.Firm == standing.Index));
        BlockView[] blocks = [.. readings.Where(scope => scope.IsBlocked).Select(scope => scope.ToBlock())];
        var widestFirst = readings.OrderBy(scope => (scope.Name.Account is not null, scope.Name.CompId is not null));
        LimitView[] limits = [.. widestFirst.SelectMany(scope => scope.ToLimits())];
        var overrides = await venue.Control.QueryAsync((state, nowUs) => OverridesOf(standing, state.Market, nowUs));
        return Results.Ok(
            new FirmRiskView(standing.Name, blocks.Length > 0, standing.SuspendedBy, blocks, limits, overrides)
        );
    }

    private async Task<FirmUseView[]> ListUseAsync()
    {
        var (firms, scopes) = await venue.Control.QueryAsync(
            (state, _) => (StandingsOf(state.Market), state.Market.Risk.Scopes.ToArray())
        );
        var readings = await ReadAsync(scopes);
        var byFirm = readings.ToLookup(scope => scope.Name.Firm, StringComparer.OrdinalIgnoreCase);
        var uses = firms.Select(firm => UseOf(firm, byFirm[firm.Name]));
        return [.. uses.OrderByDescending(use => use.Nearest?.Percent).ThenByDescending(use => use.Blocked)];
    }

    private Task<IResult> SetLimitsAsync(string firm, JsonElement body, HttpContext http)
    {
        var command = RiskLimitsBody.Read(firm, body);
        if (command.IsVenues && Caller.Of(http).IsFirm)
            throw new BadHttpRequestException(
                "Only the venue's operator sets its limits.",
                StatusCodes.Status403Forbidden
            );
        return venue.ExecuteAsync(http, command, body);
    }

    private Task<IResult> WithdrawAsync(string firm, WithdrawalRequest body, HttpContext http)
    {
        if (body.CompId is null || body.ClOrdId is null)
            throw new BadHttpRequestException("compId and clOrdId must be text.");
        return venue.ExecuteAsync(http, new WithdrawOverride(firm, body.CompId, body.ClOrdId), body);
    }

    private Task<IResult> ReleaseAsync(string firm, HttpContext http)
    {
        ChangeEnvelope.RequireOnlyReason(http);
        var release = new ReleaseBlocks(firm, Caller.Of(http).IsFirm);
        return venue.ExecuteAsync(http, release);
    }

    private Task<IResult> GrantAsync(string firm, OverrideRequest body, HttpContext http)
    {
        if (body.CompId is null || body.ClOrdId is null)
            throw new BadHttpRequestException("compId and clOrdId must be text.");
        var grant = new GrantOverride(firm, body.CompId, body.ClOrdId, body.MaxQuantity, body.MaxValue);
        return venue.ExecuteAsync(http, grant, body);
    }

    // Orders go between the queries, so thousands of limits do not hold them up. A scope's name and firm never change,
    // and nothing else of it is read off the core's thread.
    private async Task<List<ScopeReading>> ReadAsync(IEnumerable<RiskScope> scopes)
    {
        List<ScopeReading> readings = [];
        foreach (var some in scopes.Chunk(ScopesPerQuery))
            readings.AddRange(await venue.Control.QueryAsync((state, nowUs) => Read(some, state.Market, nowUs)));
        return readings;
    }

    private static ScopeReading[] Read(RiskScope[] scopes, MarketState market, long nowUs) =>
        Array.ConvertAll(scopes, scope => ScopeReading.Of(scope, ElapsedUsAt(nowUs, market)));

    // The market's last moment stands still while nothing happens.
    private static long ElapsedUsAt(long nowUs, MarketState market) =>
        market.Now.ElapsedUs + Math.Max(0, nowUs - market.Now.MarketUs);

    private static OverrideView[] OverridesOf(Standing firm, MarketState market, long nowUs) =>
        [
            .. from granted in market.Risk.Overrides
            let session = market.Registry.Sessions[granted.Session]
            let isUnused = market.Ids.Find(granted.Session, granted.ClOrdId) == IdRegister.None
            where session.Firm.Index == firm.Index && granted.UntilUs > ElapsedUsAt(nowUs, market) && isUnused
            select new OverrideView(
                session.Membership.CompId,
                Encoding.Latin1.GetString(granted.ClOrdId),
                granted.MaxQuantity,
                granted.MaxValue,
                RomeTime.ToLocal(market.Now.ToMarketUs(granted.UntilUs))
            ),
        ];

    private static FirmUseView UseOf(Standing firm, IEnumerable<ScopeReading> scopes)
    {
        var limits = scopes.SelectMany(scope => scope.ToLimits()).ToList();
        var nearest = limits.Where(limit => limit.Percent is not null).MaxBy(limit => limit.Percent);
        bool isBlocked = scopes.Any(scope => scope.IsBlocked);
        return new FirmUseView(firm.Name, isBlocked, firm.SuspendedBy, limits.Count, nearest);
    }

    private static Standing[] StandingsOf(MarketState market)
    {
        var trading = market.Registry.Firms.Where(firm => firm.Sessions.Exists(session => session.CanTrade));
        return [.. trading.Select(firm => StandingOf(market, firm))];
    }

    private static Standing? FindStanding(MarketState market, string name) =>
        market.Registry.FindFirm(name) is { } firm ? StandingOf(market, firm) : null;

    private static Standing StandingOf(MarketState market, Firm firm)
    {
        string author = ScopeReading.Author(isFirm: market.Risk.SuspendedByThemselves.Contains(firm.Index));
        return new Standing(firm.Index, firm.Name, firm.Status.IsSuspended ? author : null);
    }

    private sealed record Standing(ushort Index, string Name, string? SuspendedBy);
}
