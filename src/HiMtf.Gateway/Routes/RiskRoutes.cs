using System.Text;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <param name="Blocks">Only these, as the firm's risk lists them. With none, it is all.</param>
internal sealed record ReleaseRequest(BlockChoice[]? Blocks = null);

/// <param name="Kind">firm, session or account.</param>
internal sealed record BlockChoice(
    string Scope,
    string Kind,
    string? SetBy = null,
    DateTime? Since = null,
    string? Cause = null
);

internal sealed record OverrideRequest(
    string CompId,
    string ClOrdId,
    long? MaxQuantity = null,
    decimal? MaxValue = null
);

internal sealed record WithdrawalRequest(string CompId, string ClOrdId);

/// <summary>The routes about member risk limits.</summary>
internal sealed class RiskRoutes(AdminContext admin)
{
    private const int ScopesPerQuery = 250;

    public void Map(RouteGroupBuilder api, ChangeRoute.Mapper changes)
    {
        api.MapGet("/risk", ListUseAsync).WithSummary("Every firm's use of its limits, nearest to a limit first");
        api.MapGet("/firms/{firm}/risk", GetRiskAsync)
            .WithSummary("A firm's blocks, and its limits with their use")
            .Produces<FirmRiskView>()
            .ForFirms(FirmCall.Search);
        changes
            .Map(
                "/firms/{firm}/risk/limits",
                "Sets or removes a firm's own limits, or the venue's for it",
                new RiskLimitsBody(),
                (call, limits) => LimitsOf(call, limits)
            )
            .ForFirms();
        changes
            .Map(
                "/firms/{firm}/risk/release",
                "Ends a firm's blocks, or the chosen ones",
                new RecordBody<ReleaseRequest> { IsOptional = true },
                (call, body) => new ReleaseBlocks(call["firm"], call.Caller.IsFirm, ScopesOf(call["firm"], body))
            )
            .ForFirms();

        // A space at either end of an id comes from copying it.
        changes.Map<OverrideRequest>(
            "/firms/{firm}/overrides",
            "Lets one named order pass the limits on size and risk",
            (call, body) =>
                new GrantOverride(
                    call["firm"],
                    body.CompId.Trim(),
                    body.ClOrdId.Trim(),
                    body.MaxQuantity,
                    body.MaxValue
                )
        );
        changes.Map<WithdrawalRequest>(
            "/firms/{firm}/overrides/withdraw",
            "Withdraws an override that is unused",
            (call, body) => new WithdrawOverride(call["firm"], body.CompId.Trim(), body.ClOrdId.Trim())
        );
    }

    private static SetRiskLimits LimitsOf(ChangeRequest call, SetRiskLimits limits)
    {
        const string VenueOnly = "Only the venue's operator sets its limits.";
        if (limits.IsVenues && call.Caller.IsFirm)
            throw new BadHttpRequestException(VenueOnly, StatusCodes.Status403Forbidden);
        return limits with { Scope = limits.Scope with { Firm = call["firm"] } };
    }

    private static RiskScopeName[]? ScopesOf(string firm, ReleaseRequest body)
    {
        if (body.Blocks is [])
            throw new InputException("Choose at least one of the blocks, or leave blocks out to end them all.");
        return body.Blocks?.Select(ScopeOf).ToArray();

        RiskScopeName ScopeOf(BlockChoice? block) =>
            block?.Kind switch
            {
                "firm" when block.Scope.Equals(firm, StringComparison.OrdinalIgnoreCase) => new(firm),
                "session" => new(firm, CompId: block.Scope),
                "account" => new(firm, Account: block.Scope),
                _ => throw new InputException($"A block is that of the firm {firm}, of a session or of an account."),
            };
    }

    private async Task<IResult> GetRiskAsync(string firm)
    {
        var (standing, scopes) = await admin.ReadAsync(
            (state, _) => (FindStanding(state.Market, firm), state.Market.Risk.Scopes.ToArray())
        );
        if (standing is null)
            return CommandResult.NotFound($"firm {firm}").ToFault();

        var readings = await ReadAsync(scopes.Where(scope => scope.Firm == standing.Index));
        BlockView[] blocks = [.. readings.Where(scope => scope.IsBlocked).Select(scope => scope.ToBlock())];
        var widestFirst = readings.OrderBy(scope => (scope.Name.Account is not null, scope.Name.CompId is not null));
        LimitView[] limits = [.. widestFirst.SelectMany(scope => scope.ToLimits())];
        var overrides = await admin.ReadAsync((state, nowUs) => OverridesOf(standing, state.Market, nowUs));
        return Results.Ok(
            new FirmRiskView(standing.Name, blocks.Length > 0, standing.SuspendedBy, blocks, limits, overrides)
        );
    }

    private async Task<FirmUseView[]> ListUseAsync()
    {
        var (firms, scopes) = await admin.ReadAsync(
            (state, _) => (StandingsOf(state.Market), state.Market.Risk.Scopes.ToArray())
        );
        var readings = await ReadAsync(scopes);
        var byFirm = readings.ToLookup(scope => scope.Name.Firm, StringComparer.OrdinalIgnoreCase);
        var uses = firms.Select(firm => UseOf(firm, byFirm[firm.Name]));
        return [.. uses.OrderByDescending(use => use.Nearest?.Percent).ThenByDescending(use => use.Blocked)];
    }

    // Orders go between the queries, so thousands of limits do not hold them up. A scope's name and firm never change,
    // and nothing else of it is read off the core's thread.
    private async Task<List<ScopeReading>> ReadAsync(IEnumerable<RiskScope> scopes)
    {
        List<ScopeReading> readings = [];
        foreach (var some in scopes.Chunk(ScopesPerQuery))
            readings.AddRange(await admin.ReadAsync((state, nowUs) => Read(some, state.Market, nowUs)));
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

    private static Standing StandingOf(MarketState market, Firm firm) =>
        new(firm.Index, firm.Name, ScopeReading.SuspenderOf(market, firm));

    private sealed record Standing(ushort Index, string Name, string? SuspendedBy);
}
