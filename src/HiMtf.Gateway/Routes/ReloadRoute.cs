using System.Text;
using HiMtf.Engine.Control;
using HiMtf.Engine.Core;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Routes;

/// <summary>Applies the configuration files again, and says what that changes.</summary>
internal sealed class ReloadRoute(AdminContext admin) : IDisposable
{
    // Two reloads must not overtake each other.
    private readonly SemaphoreSlim _turn = new(1);
    private ReloadFiles? _underWay;

    public void Map(ChangeRoute.Mapper changes) =>
        changes
            .Map("/reload", "Applies the configuration files again, wholly or not at all", _ => Read())
            .AddEndpointFilter(TakeTurnAsync);

    public void Dispose() => _turn.Dispose();

    private Change Read()
    {
        string words = $"Reload {admin.Setup.Settings.Folder().Description}";
        try
        {
            _underWay = new ReloadFiles(admin, admin.Setup.Reload(), words);
            return _underWay;
        }
        catch (InputException e)
        {
            var warnings = e.Warnings.Select(warning => $"warning: {warning}");
            return new RefusedChange(words, CommandResult.Refused([.. e.Faults, .. warnings]));
        }
    }

    private async ValueTask<object?> TakeTurnAsync(EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        await _turn.WaitAsync();
        try
        {
            return await next(call);
        }
        finally
        {
            _underWay?.FollowUpIfMade();
            _underWay = null;
            _turn.Release();
        }
    }

    /// <summary>A reload, with what only the files know.</summary>
    private sealed class ReloadFiles : Reload, IAwaitsRestart
    {
        private readonly AdminContext _admin;
        private readonly Setup _saved;
        private readonly string _words;
        private readonly string[] _warnings;

        public ReloadFiles(AdminContext admin, Setup saved, string words)
            : base(saved.Venue, admin.Control.RulebookInForce)
        {
            (_admin, _saved, _words) = (admin, saved, words);
            var settings = new SettingChanges(admin.Setup);
            Edits = ConfigChanges.Between(admin.Setup, saved);
            AwaitsRestart = settings.AwaitingRestart();
            _warnings =
            [
                .. EditGravity.WarnOfLostProtections(Edits),
                .. saved.Warnings,
                .. settings.WarnOfOverridden(),
            ];
        }

        public IReadOnlyList<ValueChange> AwaitsRestart { get; }

        public override string InWords(string idPrefix) => _words;

        public override string Fingerprint() =>
            string.Join('\n', Edits)
            + Encoding.UTF8.GetString(StoredJson.ToUtf8(_saved.Venue.Rulebook.Tables))
            + KeptAccess.TextOf(_saved);

        // A token is revoked as soon as the reload is committed, whatever steps follow.
        public override Plan PlanOn(VenueCore core)
        {
            var plan = base.PlanOn(core);
            var takeSetup = () => core.Log.Cue(() => _admin.Setup = _saved);
            return plan.IsDone ? plan.Warning(_warnings) with { CarryOut = plan.CarryOut + takeSetup } : plan;
        }

        /// <summary>What is too slow for the venue's own threads.</summary>
        public void FollowUpIfMade()
        {
            if (!ReferenceEquals(_admin.Setup, _saved))
                return;
            KeptAccess.Save(_saved, _admin.Log);
            _admin.Running?.RenewCertificate(_saved.FixCertificate);
            _admin.Log.Read(_saved with { Warnings = _warnings });
            _admin.Log.Changed(Edits);
            foreach (var setting in AwaitsRestart)
                _admin.Log.AwaitsRestart(setting);
        }
    }
}
