using HiMtf.Engine.Core;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Control;

/// <summary>The first change of a run. What fell due while the venue was down has been done before it.</summary>
internal sealed class StartVenue(VenueIdentity identity, VenueConfig config, Rulebook? inForce, IFolder folder)
    : Reload(config, inForce)
{
    private bool _isOnHold;

    public override string InWords(string idPrefix) => "Start the venue";

    public override void Look(SocketSide sockets, bool isPreview)
    {
        base.Look(sockets, isPreview);
        _isOnHold = sockets.Sessions.IsOnHold;
    }

    public override Plan PlanOn(VenueCore core)
    {
        if (core.State.Identity is { } known && known.IdPrefix != identity.IdPrefix)
            return CommandResult.Refused(
                $"The ids in this journal start with '{known.IdPrefix}', so its partition cannot be renamed."
            );
        var reload = base.PlanOn(core);
        return reload.IsDone ? reload with { CarryOut = () => Start(reload, core) } : reload;
    }

    private void Start(Plan reload, VenueCore core)
    {
        core.Start(identity);
        reload.CarryOut!();
        if (core.IsRestored)
            core.Log.Cue(() => Backup.Unmark(folder));
        core.SetRunning(true);
        if (core.State.Market.IsDown && !_isOnHold)
            core.Execute(new EndOutage());

        // Members are let in next, so every limit must be in force.
        while (core.State.Market.Risk.IsCounting)
            core.Step();
    }
}

/// <summary>Marks the journal as closed in good order.</summary>
internal sealed class StopVenue : Change
{
    public override string InWords(string idPrefix) => "Stop the venue";

    public override Plan PlanOn(VenueCore core) => Plan.To(() => core.SetRunning(false));
}
