using HiMtf.Engine.Records;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

/// <summary>Applies the configuration files again, and says what that changed.</summary>
internal sealed class ReloadRoute(AdminContext venue)
{
    public void Map(RouteGroupBuilder api) =>
        api.MapChange("/reload", "Applies the configuration files again, wholly or not at all", ReloadAsync)
            .Produces<EffectView>();

    private async Task<IResult> ReloadAsync(HttpContext http)
    {
        var actor = http.ActorOf($"Reload {venue.Setup.Settings.Folder().Description}");
        await venue.Reloading.WaitAsync();
        try
        {
            return await ApplyAsync(venue.Setup.Reload(), actor);
        }
        catch (InputException e)
        {
            var refusal = CommandResult.Refused([.. e.Faults, .. e.Warnings.Select(warning => $"warning: {warning}")]);
            return (await venue.Control.AuditAsync(actor, refusal)).ToAnswer();
        }
        finally
        {
            venue.Reloading.Release();
        }
    }

    private async Task<IResult> ApplyAsync(Setup saved, Actor actor)
    {
        var running = venue.Setup;
        var settings = new SettingChanges(running);
        List<ValueChange> edits =
        [
            .. ConfigChanges.Between(running.Venue.Rulebook, saved.Venue.Rulebook),
            .. ConfigChanges.OfAccess(running, saved),
        ];

        // A token is revoked as soon as the reload is committed, whatever steps follow.
        var result = await venue.Control.ReloadAsync(saved.Venue, actor with { Changes = edits }, () =>
            venue.Setup = saved
        );
        if (result.Status != CommandStatus.Done)
            return result.ToAnswer();

        saved = saved with { Warnings = [.. saved.Warnings, .. settings.WarnOfOverridden(), .. result.Warnings] };
        var awaitingRestart = settings.AwaitingRestart();
        if (!actor.IsPreview)
        {
            KeptAccess.Save(saved, venue.Log);
            venue.Venue?.RenewCertificate(saved.FixCertificate);
            venue.Log.Read(saved);
            venue.Log.Changed(edits);
            awaitingRestart.ForEach(venue.Log.AwaitsRestart);
        }

        var effect = await EffectView.OfAsync(venue, actor, result with { Warnings = saved.Warnings });
        return Results.Ok(effect with { AwaitsRestart = awaitingRestart.ConvertAll(ChangeView.Of) });
    }
}
