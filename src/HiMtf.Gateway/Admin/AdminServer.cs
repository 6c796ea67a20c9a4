using System.Net;

namespace HiMtf.Gateway;

internal sealed record ClockRequest(string? Time);

/// <summary>The admin API's web server.</summary>
internal static class AdminServer
{
    public static async Task<WebApplication> StartAsync(Settings settings, VenueControl venue, AdminToken token)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, settings.AdminPort));
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, NoLifetime>();
        var app = builder.Build();
        app.Use((context, next) =>
        {
            string header = context.Request.Headers.Authorization.ToString();
            bool isAllowed = !context.Request.Path.StartsWithSegments("/api") || (header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase) && token.Matches(header[7..]));
            return isAllowed ? next(context) : Results.Unauthorized().ExecuteAsync(context);
        });
        app.MapGet("/health", () => Results.Ok(new { status = "serving" }));
        app.MapPost("/api/clock", async (ClockRequest request) =>
            !venue.CanMoveClock ? Results.Conflict(new { faults = (string[])["The market clock moves only when the venue runs with --market-time."] })
            : SettingsReader.ReadMoment(request.Time) is not { } time ? Results.BadRequest(new { faults = (string[])["time must be a Rome time such as 2026-10-16T12:00:00."] })
            : await venue.MoveClockAsync(RomeTime.ToUs(time)) is { Status: CommandStatus.Refused } refusal ? Results.UnprocessableEntity(new { refusal.Faults })
            : Results.Ok(new { time }));
        app.MapGet("/api/instruments/{isin}", async (string isin) =>
            await venue.QueryAsync((state, nowUs) => InstrumentView.Find(state.Market, isin, nowUs)) is { } view ? Results.Ok(view) : Results.NotFound());
        await app.StartAsync();
        return app;
    }

    // The command that started the server decides when it stops, after the members have been logged out.
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
