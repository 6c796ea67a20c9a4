using System.Net;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Replication;
using HiMtf.Journal.Storage;

namespace HiMtf.Gateway.Hosting;

/// <summary>A <see cref="ClusterNode"/> and its admin API, which answers in either role.</summary>
internal static class ClusterHost
{
    // With the NATS servers gone, an orderly stop may never finish. All that was acknowledged is safe without it.
    private static readonly TimeSpan _stopTimeout = TimeSpan.FromSeconds(15);

    /// <param name="setup">The configuration.</param>
    /// <param name="holds">It starts its terms as the primary on hold, until it has been opened.</param>
    /// <param name="log">The venue's.</param>
    /// <param name="stop">Completes when it is to stop.</param>
    /// <param name="announce">
    /// Told of each role, with the FIX address, which is null for a standby, and the admin address.
    /// </param>
    /// <returns>The fault that stopped it, or null.</returns>
    public static async Task<Exception?> RunAsync(
        Setup setup,
        bool holds,
        ILogger log,
        Task stop,
        Action<IPEndPoint?, Uri> announce
    )
    {
        // The folder is made, and found to be free, before the token is put in it.
        var settings = setup.Settings;
        new DiskFolder(settings.Data).Lock().Dispose();
        var context = new AdminContext(setup, Operator.BuiltInToken(settings.Data)) { Log = log };
        await using var admin = await AdminServer.StartAsync(context);
        var address = new Uri(admin.Urls.Single());
        var host = settings.ToLocalOptions() with { Inspect = recovered => SampleGuard.Check(setup, recovered) };
        var node = new ClusterNode(context, host, settings.ToVenueOptions(log) with { StartsOnHold = holds }, venue =>
            announce(venue.EndPoint, address)
        );
        context.FindTrouble = () => node.Trouble;
        context.LaggingReplicas = () => node.LaggingReplicas;
        announce(null, address);

        using var stopping = new CancellationTokenSource();
        var running = node.RunAsync(stopping.Token);
        await Task.WhenAny(stop, running);
        await stopping.CancelAsync();
        await Task.WhenAny(running, Task.Delay(_stopTimeout, CancellationToken.None));
        return running.Exception?.InnerException switch
        {
            { } e when e is InputException or JournalException => throw e,
            { } e when !JetStream.IsOutage(e) => e,
            _ => null,
        };
    }
}
