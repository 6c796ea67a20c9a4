using System.Net.Security;
using System.Security.Claims;
using HiMtf.Engine.Control;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using KestrelServerOptions = Microsoft.AspNetCore.Server.Kestrel.Core.KestrelServerOptions;

namespace HiMtf.Gateway.Admin;

/// <summary>The web server of the admin API, the console and the metrics.</summary>
internal static class AdminServer
{
    private const int MaxBodyBytes = 1 << 20;

    public static async Task<WebApplication> StartAsync(AdminContext venue)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ApplicationName = typeof(AdminServer).Assembly.GetName().Name }
        );
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, venue));
        builder
            .Services.AddRoutingCore()
            .AddSingleton<IHostLifetime, NoLifetime>()
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.ConfigureHttpJsonOptions(json =>
            json.SerializerOptions.RespectRequiredConstructorParameters = true
        );
        builder
            .Services.AddSingleton(_ => new VenueMetrics(venue))
            .AddOpenApi(openApi => openApi.AddDocumentTransformer(DescribeAsync));

        var app = builder.Build();
        var monitor = app.Services.GetRequiredService<VenueMetrics>();
        app.Use((http, next) => GuardAsync(http, next, venue));
        app.UseRouting();
        app.MapGet("/health", () => Health.Of(venue))
            .WithSummary("200 when serving members; otherwise 503 and the reason. Either may carry warnings");
        app.MapPrometheusScrapingEndpoint("/metrics", monitor.Provider, null, null);
        app.MapOpenApi("/openapi/{documentName}.json");
        ConsoleFiles.Map(app);

        var api = app.MapGroup("/api");
        MarketRoutes.Map(api, venue);
        MarketCommandRoutes.Map(api, venue);
        SessionRoutes.Map(api, venue);
        VenueRoutes.Map(api, venue, monitor);
        await app.StartAsync();
        return app;
    }

    private static void Configure(KestrelServerOptions kestrel, AdminContext venue)
    {
        kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
        kestrel.AddServerHeader = false;
        var connections = new AdminConnections();
        kestrel.Listen(venue.Setup.Settings.AdminListen, venue.Setup.Settings.AdminPort, listen =>
        {
            listen.Use(next => connection => connections.ServeAsync(connection, next));

            // It is looked up for each connection, so that a reload renews it.
            if (venue.Setup.AdminCertificate is { } first)
                listen.UseHttps(
                    (_, _, _, _) =>
                        new(
                            new SslServerAuthenticationOptions
                            {
                                ServerCertificateContext = venue.Setup.AdminCertificate ?? first,
                            }
                        ),
                    state: venue
                );
        });
    }

    private static Task DescribeAsync(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken stop
    )
    {
        document.Info.Title = "Hi-MTF Gateway admin API";
        document.AddComponent(
            "token",
            new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" } as IOpenApiSecurityScheme
        );
        foreach (
            var operation in document
                .Paths.Where(path => path.Key.StartsWith("/api", StringComparison.Ordinal))
                .SelectMany(path => path.Value.Operations!.Values)
        )
            operation.Security = [new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
        return Task.CompletedTask;
    }

    // In front of every route, so that a new one cannot be left open by mistake.
    private static async Task GuardAsync(HttpContext http, RequestDelegate next, AdminContext venue)
    {
        var headers = http.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (
            "default-src 'self'; frame-ancestors 'none'",
            "nosniff",
            "no-store"
        );
        try
        {
            await (http.Request.Path.StartsWithSegments("/api") ? CallAsync(http, next, venue) : next(http));
        }
        catch (Exception e)
            when (e is InputException or VenueStoppedException or BadHttpRequestException or JournalException
                && !http.Response.HasStarted
            )
        {
            await (
                e switch
                {
                    InputException input => Answers.Fault(StatusCodes.Status422UnprocessableEntity, input.Faults),
                    BadHttpRequestException bad => Answers.Fault(
                        bad.StatusCode,
                        bad.InnerException?.Message ?? bad.Message
                    ),
                    JournalException => Answers.Fault(StatusCodes.Status500InternalServerError, e.Message),
                    _ => Answers.Fault(StatusCodes.Status503ServiceUnavailable, venue.Trouble() ?? e.Message),
                }
            ).ExecuteAsync(http);
        }
    }

    private static async Task CallAsync(HttpContext http, RequestDelegate next, AdminContext venue)
    {
        // "curl -d" labels JSON as a form. No other site's form can carry the token, so the label guards nothing.
        http.Request.ContentType = "application/json";
        await (Authorize(http, venue)?.ExecuteAsync(http) ?? AdminConnections.RunAuthorizedAsync(http, next));
        if (
            http.Response is
            { HasStarted: false, StatusCode: StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed }
        )
            await Answers
                .Fault(
                    http.Response.StatusCode,
                    $"There is no {http.Request.Method} {http.Request.Path}; /openapi/v1.json lists the routes."
                )
                .ExecuteAsync(http);
    }

    private static IResult? Authorize(HttpContext http, AdminContext venue)
    {
        const string Scheme = "Bearer ";
        string header = http.Request.Headers.Authorization.ToString();
        if (
            !header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            || Operator.Find(venue.Operators, header[Scheme.Length..].Trim()) is not { } caller
        )
        {
            http.Response.Headers.WWWAuthenticate = "Bearer";
            return Answers.Fault(StatusCodes.Status401Unauthorized, "The token is missing or wrong.");
        }

        if (caller.Access != Access.Full && !HttpMethods.IsGet(http.Request.Method))
            return Answers.Fault(StatusCodes.Status403Forbidden, $"The token of {caller.Name} is read-only.");
        http.User = new ClaimsPrincipal(
            new ClaimsIdentity(
                [new Claim(ClaimTypes.Name, caller.Name), new Claim(ClaimTypes.Role, Words.Of(caller.Access))],
                "token"
            )
        );
        return null;
    }

    // The command that started the server decides when it stops, after the members have been logged out.
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
