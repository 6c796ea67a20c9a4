using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>Keeps a forgotten --config from replacing a venue's members with samples that have no password.</summary>
internal static class SampleGuard
{
    /// <exception cref="InputException">
    /// The sample is to be run on a data folder that last ran something else.
    /// </exception>
    public static void Check(Setup setup, VenueState recovered)
    {
        var settings = setup.Settings;
        string? lastFolder = recovered.Identity?.ConfigFolder;
        if (settings.Config is not null || lastFolder == "" || recovered.Market.LatestRulebook is not { } last)
            return;

        // Format 1 does not say where its configuration came from, but its sample had today's instruments and members.
        if (lastFolder is null && IsSample(last, setup.Venue.Rulebook))
            return;

        string config = lastFolder ?? "DIR";
        throw new InputException(
            $"{settings.Data} was last run with a configuration of its own, and the embedded sample would replace its "
                + $"instruments and members. Nothing was changed. Add --config {config}, or give the sample a new folder with --data."
        );
    }

    // Variables may have changed the settings, and format 1 had no risk limits.
    private static bool IsSample(Rulebook rulebook, Rulebook sample)
    {
        var comparable = rulebook with { Settings = sample.Settings, RiskLimits = sample.RiskLimits };
        return ConfigChanges.Between(comparable, sample).Count == 0;
    }
}
