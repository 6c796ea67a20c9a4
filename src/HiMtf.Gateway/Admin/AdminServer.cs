using System.Net.Security;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace HiMtf.Gateway.Admin;

/// <summary>The web server of the admin API, the console and the metrics.</summary>
internal static class AdminServer
{
    private const int MaxBodyBytes = 1 << 20;

    private static readonly string _applicationName = typeof(AdminServer).Assembly.GetName().Name!;

    public static async Task<WebApplication> StartAsync(AdminContext venue)
    {
        var app = Build(venue);
        var metrics = app.Services.GetRequiredService<VenueMetrics>();
        app.Services.GetRequiredService<Upkeep>();
        app.Use(EscapedNames.KeepEscapedAsync);
        app.Use(new AdminGuard(venue).HandleAsync);
        app.UseRouting();
        app.Use(EscapedNames.UnescapeAsync);
        app.Use(new FirmRates().LimitAsync);
        app.Use(FirmGate.HandleAsync);
        app.Use(ChangeEnvelope.HandleAsync);
        app.MapGet("/health", () => Health.Of(venue))
            .WithSummary("200 when serving members; otherwise 503 and the reason. Either may carry warnings");
        app.MapPrometheusScrapingEndpoint("/metrics", metrics.Provider, null, null);
        app.MapOpenApi("/openapi/{documentName}.json");
        ConsoleFiles.Map(app);

        // Without a tag, OpenAPI names each handler's class, and generated clients would depend on those names.
        var api = app.MapGroup("/api").WithTags(_applicationName);
        new MarketRoutes(venue).Map(api);
        new SegmentRoutes(venue).Map(api);
        new OrderRoutes(venue, app.Services.GetRequiredService<RefusedOrders>()).Map(api);
        new TradeRoutes(venue).Map(api);
        new RiskRoutes(venue).Map(api);
        new MarketCommandRoutes(venue).Map(api);
        new ReloadRoute(venue).Map(api);
        new SessionRoutes(venue).Map(api);
        new LatencyRoute(venue).Map(api);
        new AuditRoutes(venue).Map(api);
        new VenueRoutes(venue, metrics).Map(api);
        await app.StartAsync();
        return app;
    }

    private static WebApplication Build(AdminContext venue)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ApplicationName = _applicationName }
        );
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, venue));

        var services = builder.Services;
        services.AddRoutingCore();
        services.AddSingleton<IHostLifetime, NoLifetime>();
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(json => json.SerializerOptions.RespectRequiredConstructorParameters = true);
        services.AddSingleton(_ => new VenueMetrics(venue));
        services.AddSingleton(_ => new Upkeep(venue));
        services.AddSingleton(_ => new RefusedOrders(venue));
        services.AddOpenApi(ApiDocument.Configure);
        return builder.Build();
    }

    private static void Configure(KestrelServerOptions kestrel, AdminContext venue)
    {
        kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
        kestrel.AddServerHeader = false;
        var settings = venue.Setup.Settings;
        kestrel.Listen(settings.AdminListen, settings.AdminPort, port => ConfigurePort(port, venue));
    }

    private static void ConfigurePort(ListenOptions port, AdminContext venue)
    {
        var connections = new AdminConnections();
        port.Use(next => connection => connections.ServeAsync(connection, next));
        if (venue.Setup.AdminCertificate is { } first)
            port.UseHttps((_, _, _, _) => ValueTask.FromResult(TlsOptions(venue, first)), state: venue);
    }

    // The certificate is looked up for each connection, so that a reload renews it.
    private static SslServerAuthenticationOptions TlsOptions(AdminContext venue, SslStreamCertificateContext first) =>
        new() { ServerCertificateContext = venue.Setup.AdminCertificate ?? first };

    // The command that started the server decides when it stops, after the members have been logged out.
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
