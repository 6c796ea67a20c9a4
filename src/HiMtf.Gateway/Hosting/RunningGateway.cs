using System.Net;
using HiMtf.Engine.Control;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;

namespace HiMtf.Gateway.Hosting;

/// <summary>A venue and its admin API, started together and stopped together.</summary>
internal sealed class RunningGateway : IAsyncDisposable
{
    private readonly LocalVenue _venue;
    private readonly WebApplication _admin;

    private RunningGateway(LocalVenue venue, WebApplication admin, string token)
    {
        _venue = venue;
        _admin = admin;
        Token = token;
    }

    public VenueControl Control => _venue.Control;

    public IPEndPoint FixEndPoint => _venue.EndPoint;

    public Uri AdminAddress => new(_admin.Urls.Single());

    public string Token { get; }

    /// <summary>Completes only if the venue has had to stop.</summary>
    public Task<Exception> Failure => _venue.Failure;

    public static async Task<RunningGateway> StartAsync(
        Setup setup,
        ILogger log,
        TimeProvider? clock = null,
        bool holds = false
    )
    {
        var settings = setup.Settings;
        var comeback = new Comeback(setup, []);
        var local = settings.ToLocalOptions() with { Certificate = setup.FixCertificate, Inspect = Inspect };
        var options = settings.ToVenueOptions(log) with { Clock = clock ?? TimeProvider.System, StartsOnHold = holds };
        var venue = new LocalVenue(local, options);
        try
        {
            var context = new AdminContext(comeback.Setup, Operator.BuiltInToken(settings.Data)) { Log = log };
            var admin = await AdminServer.StartAsync(context);
            var started = await venue.Control.StartAsync(comeback.Setup.Venue, comeback.Edits);
            if (started.Status != CommandStatus.Done)
                throw new InputException(started.Faults);
            comeback.Announce(venue.Control, log);
            context.Running = venue;
            context.FindTrouble = () => null;
            return new RunningGateway(venue, admin, context.Token);
        }
        catch (Exception e)
        {
            venue.Dispose();
            if (e is VenueStoppedException)
                throw await venue.Failure;
            throw;
        }

        void Inspect(VenueState recovered)
        {
            SampleGuard.Check(setup, recovered);
            comeback = Comeback.Choose(setup, recovered);
        }
    }

    /// <summary>Logs members out, unless the venue has failed.</summary>
    public async ValueTask DisposeAsync()
    {
        using (_venue)
        {
            await using (_admin)
            {
                if (!Failure.IsCompleted)
                    await _venue.StopAsync();
            }
        }
    }
}
