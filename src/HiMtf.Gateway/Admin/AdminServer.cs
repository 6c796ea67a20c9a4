using System.Net;
using System.Security.Claims;

namespace HiMtf.Gateway;

/// <summary>The web server of the admin API.</summary>
internal static class AdminServer
{
    private const int MaxBodyBytes = 1 << 20;

    public static async Task<WebApplication> StartAsync(AdminContext venue)
    {
        var settings = venue.Setup.Settings;
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            (kestrel.Limits.MaxRequestBodySize, kestrel.Limits.MaxConcurrentConnections, kestrel.AddServerHeader) = (MaxBodyBytes, 256, false);
            kestrel.Listen(IPAddress.Loopback, settings.AdminPort);
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, NoLifetime>().Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.ConfigureHttpJsonOptions(json => json.SerializerOptions.RespectRequiredConstructorParameters = true);

        var app = builder.Build();
        app.Use((http, next) => GuardAsync(http, next, venue));
        app.MapGet("/health", () => venue.Trouble() is { } trouble ? Results.Json(new Done(trouble), statusCode: StatusCodes.Status503ServiceUnavailable) : Results.Ok(new Done("serving")));
        var api = app.MapGroup("/api");
        MarketCommandRoutes.Map(api, venue);
        api.MapGet("/instruments/{isin}", async (string isin) =>
            await venue.Control.QueryAsync((state, nowUs) => InstrumentView.Find(state.Market, isin, nowUs)) is { } view ? Results.Ok(view) : Results.NotFound());
        await app.StartAsync();
        return app;
    }

    // In front of every route, so that a new one cannot be left open by mistake.
    private static async Task GuardAsync(HttpContext http, RequestDelegate next, AdminContext venue)
    {
        try
        {
            await (http.Request.Path.StartsWithSegments("/api") && Authorize(http, venue) is { } refusal ? refusal.ExecuteAsync(http) : next(http));
        }
        catch (Exception e) when (e is InputException or VenueStoppedException or BadHttpRequestException && !http.Response.HasStarted)
        {
            await (e switch
            {
                InputException input => Answers.Fault(StatusCodes.Status422UnprocessableEntity, input.Faults),
                BadHttpRequestException bad => Answers.Fault(bad.StatusCode, bad.InnerException?.Message ?? bad.Message),
                _ => Answers.Fault(StatusCodes.Status503ServiceUnavailable, venue.Trouble() ?? e.Message),
            }).ExecuteAsync(http);
        }
    }

    private static IResult? Authorize(HttpContext http, AdminContext venue)
    {
        const string Scheme = "Bearer ";
        string header = http.Request.Headers.Authorization.ToString();
        if (!header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) || !new AdminToken(venue.Token).Matches(header[Scheme.Length..].Trim()))
        {
            http.Response.Headers.WWWAuthenticate = "Bearer";
            return Answers.Fault(StatusCodes.Status401Unauthorized, "The token is missing or wrong.");
        }

        http.User = new ClaimsPrincipal(new ClaimsIdentity([new Claim(ClaimTypes.Name, "admin")], "token"));

        // A body is always JSON, whatever curl calls it.
        http.Request.ContentType = "application/json";
        return null;
    }

    // The command that started the server decides when it stops, after the members have been logged out.
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
