using System.Net.Security;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.History;
using HiMtf.Gateway.Routes;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace HiMtf.Gateway.Hosting;

/// <summary>The web server of the admin API, the console and the metrics.</summary>
internal static class AdminServer
{
    private const int MaxBodyBytes = 1 << 20;

    private static readonly string _applicationName = typeof(AdminServer).Assembly.GetName().Name!;

    public static async Task<WebApplication> StartAsync(AdminContext admin)
    {
        var app = Build(admin);
        var metrics = app.Services.GetRequiredService<VenueMetrics>();
        app.Services.GetRequiredService<Upkeep>();
        admin.History = app.Services.GetRequiredService<HistoryFeed>();
        app.Use(EscapedNames.KeepEscapedAsync);
        app.Use(new AdminGuard(admin).HandleAsync);
        app.UseRouting();
        app.Use(EscapedNames.UnescapeAsync);
        app.Use(new FirmRates().LimitAsync);
        app.Use(FirmGate.HandleAsync);
        app.MapGet("/health", () => Health.Of(admin))
            .WithSummary("200 when serving members; otherwise 503 and the reason. Either may carry warnings");
        var latency = new LatencySummary(metrics);
        app.MapPrometheusScrapingEndpoint("/metrics", metrics.Provider, page => page.Use(latency.HandleAsync), null);
        app.MapOpenApi("/openapi/{documentName}.json");
        ConsoleFiles.Map(app);

        // Without a tag, OpenAPI names each handler's class, and generated clients would depend on those names.
        var api = app.MapGroup("/api").WithTags(_applicationName);
        var changes = new ChangeRoute.Mapper(api, admin);
        new MarketRoutes(admin).Map(api);
        MarketChangeRoutes.Map(changes);
        new SegmentRoutes(admin).Map(api, changes);
        new OrderRoutes(admin).Map(api, changes);
        new TradeRoutes(admin).Map(api, changes);
        new RiskRoutes(admin).Map(api, changes);
        app.Services.GetRequiredService<ReloadRoute>().Map(changes);
        new SessionRoutes(admin).Map(api, changes);
        new LatencyRoute(admin).Map(api);
        new AuditRoutes(admin).Map(api);
        new VenueRoutes(admin, metrics).Map(api, changes);
        ChangeRoute.RequireOnAllWrites(app);

        await app.StartAsync();
        return app;
    }

    private static WebApplication Build(AdminContext admin)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ApplicationName = _applicationName }
        );
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, admin));

        var services = builder.Services;
        services.AddRoutingCore();
        services.AddSingleton<IHostLifetime, NoLifetime>();
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(json => json.SerializerOptions.RespectRequiredConstructorParameters = true);
        services.AddSingleton(_ => new VenueMetrics(admin));
        services.AddSingleton(_ => new Upkeep(admin));
        services.AddSingleton(_ => new HistoryFeed(
            admin.DataFolder,
            () => admin.Running?.Venue.CommittedPosition,
            admin.Log
        ));
        services.AddSingleton(_ => new ReloadRoute(admin));
        services.AddOpenApi(ApiDocument.Configure);
        return builder.Build();
    }

    private static void Configure(KestrelServerOptions kestrel, AdminContext admin)
    {
        kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
        kestrel.AddServerHeader = false;
        var settings = admin.Setup.Settings;
        kestrel.Listen(settings.AdminListen, settings.AdminPort, port => ConfigurePort(port, admin));
    }

    private static void ConfigurePort(ListenOptions port, AdminContext admin)
    {
        var connections = new AdminConnections();
        port.Use(next => connection => connections.ServeAsync(connection, next));
        if (admin.Setup.AdminCertificate is { } first)
            port.UseHttps((_, _, _, _) => ValueTask.FromResult(TlsOptions(admin, first)), state: admin);
    }

    // The certificate is looked up for each connection, so that a reload renews it.
    private static SslServerAuthenticationOptions TlsOptions(AdminContext admin, SslStreamCertificateContext first) =>
        new() { ServerCertificateContext = admin.Setup.AdminCertificate ?? first };

    // The command that started the server decides when it stops, after the members have been logged out.
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
