using System.Net;
using HiMtf.Engine.Control;
using HiMtf.Engine.Recovery;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>
/// What a start puts in force. After an orderly stop it is the files. After a crash, a takeover or a restore it is the
/// tables that were in force, with the files' credentials.
/// </summary>
/// <param name="Edits">What the start changes.</param>
/// <param name="Alert">How the files differ from what is in force; or null.</param>
internal sealed record Comeback(Setup Setup, List<ValueChange> Edits, string? Alert = null)
{
    private const int MaxDifferencesNamed = 3;

    private bool IsAsBefore { get; init; }

    /// <summary>Reads the files. If they have faults, it reads what a start after a crash needs of them.</summary>
    public static Setup Load(IReadOnlyDictionary<string, string?> options)
    {
        try
        {
            var setup = Setup.Load(options);
            if (HasLostSettings(setup.Settings, KeptAccess.Read(setup.Settings.Data)))
            {
                throw new InputException(
                    $"{setup.Settings.Folder().PathOf(ConfigFolder.SettingsFile)}: the last run had this file, and it "
                        + "has gone. Put it back, or write {} in it for the defaults"
                );
            }

            return setup;
        }
        catch (InputException refusal)
        {
            return Try(faults => LoadAccess(options, refusal, faults)) ?? throw refusal.WithSameFaults();
        }
    }

    /// <param name="files">From <see cref="Load"/>.</param>
    /// <param name="isTakeover">This process was a standby when the last primary went.</param>
    /// <exception cref="InputException">The files are to be applied, and have faults.</exception>
    public static Comeback Choose(Setup files, VenueState recovered, bool isTakeover = false)
    {
        var settings = files.Settings;
        if (Restart.FindRulebookToKeep(recovered, new DiskFolder(settings.Data), isTakeover) is not { } rulebook)
        {
            if (files.Refusal is { } refusal)
                throw refusal.WithSameFaults();
            return new Comeback(files, ConfigChanges.Between(recovered.Market.LatestRulebook, files.Venue.Rulebook));
        }

        var copy = KeptAccess.Read(settings.Data);
        var kept = (copy?.Profiles ?? []).ToDictionary(profile => profile.CompId);
        var profiles = rulebook.Members.Select(member => ProfileOf(member.CompId)).OfType<SessionProfile>();
        var allowed = profiles.Where(profile => profile.Credentials.HasSecret || IPAddress.IsLoopback(settings.Listen));
        var config = new VenueConfig(rulebook, allowed.ToDictionary(profile => profile.CompId));
        var setup = files with { Venue = config, Refusal = null };
        return new Comeback(setup, copy is null ? [] : EditsTaken(copy, setup), DescribeDifferences(setup, files))
        {
            IsAsBefore = true,
        };

        // A standby's copy knows nothing of the primary's reloads.
        SessionProfile? ProfileOf(string compId)
        {
            var ofFile = files.Venue.Profiles.GetValueOrDefault(compId);
            bool isFileNewer = ofFile is not null && settings.Durability == Durability.Cluster;
            if (isFileNewer || !kept.TryGetValue(compId, out var old))
                return ofFile;
            return old with { Credentials = (ofFile ?? old).Credentials };
        }
    }

    /// <summary>Call it once the start has succeeded.</summary>
    public void Announce(VenueControl control, ILogger log)
    {
        log.Changed(Edits);
        KeptAccess.Save(Setup, log);
        if (IsAsBefore && Edits.Count > 0)
            control.Alert("files-taken", $"This start has taken edited settings or credentials: {FewOf(Edits)}.");
        if (Alert is not null)
            control.Alert("files-differ", Alert);
    }

    private static List<ValueChange> EditsTaken(KeptAccess copy, Setup now)
    {
        var reader = new SettingsReader(new Faults());
        reader.Read(now.Options, copy.SettingsJson);
        var edited = reader
            .InFile.Keys.Union(now.SettingsInFile.Keys)
            .Where(name => reader.InFile.GetValueOrDefault(name) != now.SettingsInFile.GetValueOrDefault(name))
            .Where(SettingsReader.SettingsOf(now.Settings).ContainsKey);
        var profiles = copy.Profiles.ToDictionary(profile => profile.CompId);
        var before = now with { Venue = now.Venue with { Profiles = profiles }, Operators = copy.Operators };

        // The value is not repeated, as an address of a NATS server may hold a password.
        return
        [
            .. edited.Select(name => new ValueChange("settings", name, "as it was", "edited")),
            .. ConfigChanges.OfAccess(before, now),
        ];
    }

    private static string FewOf(List<ValueChange> changes)
    {
        string named = string.Join("; ", changes.Take(MaxDifferencesNamed));
        return changes.Count > MaxDifferencesNamed ? $"{named}; and {changes.Count - MaxDifferencesNamed} more" : named;
    }

    private static string? DescribeDifferences(Setup inForce, Setup files)
    {
        const string Lead =
            "The last run did not end in an orderly stop here, so the venue is back on the tables that were in force.";
        if (files.Refusal is { } refusal)
            return $"{Lead} The files differ, and have faults. Mend them, and reload. The first is: {refusal.Faults[0]}";

        var differences = ConfigChanges.Between(inForce, files);
        if (differences.Count == 0)
            return null;
        return $"{Lead} The files differ: {FewOf(differences)}. "
            + "Undo that in the files, or reload to apply it. An orderly stop and start would apply it too.";
    }

    // The defaults would take its place unseen, and they have no TLS.
    private static bool HasLostSettings(Settings settings, KeptAccess? kept) =>
        kept?.SettingsFolder == settings.Folder().FullPath
        && !File.Exists(settings.Folder().PathOf(ConfigFolder.SettingsFile));

    // Each file that is sound is used. For any other, the private copy stands in.
    private static Setup? LoadAccess(
        IReadOnlyDictionary<string, string?> options,
        InputException refusal,
        Faults faults
    )
    {
        var ofFile = Try(_ => new SettingsReader(new Faults()).Read(options));
        string dataPath = (ofFile ?? new SettingsReader(new Faults()).Read(options, "{}")).Data;
        if (!Directory.Exists(dataPath))
            return null;

        var kept = KeptAccess.Read(dataPath);
        bool hasSoundSettings =
            Try(own => new SettingsReader(own).Read(options)) is { } read && !HasLostSettings(read, kept);
        var reader = new SettingsReader(faults);
        var settings = reader.Read(options, hasSoundSettings ? null : kept?.SettingsJson);
        var folder = settings.Folder();
        var sessions = Try(own => SessionFile.Read(folder, settings, own));
        var members = sessions?.Select(session => session.Membership).ToArray() ?? kept?.Members;
        if (members is null)
            return null;

        var operators = Try(own => Operator.ReadAll(folder, [.. members, .. kept?.Members ?? []], own));
        var profiles = (sessions ?? []).ToDictionary(session => session.Profile.CompId, session => session.Profile);
        var tables = new RuleTableFiles(new ConfigFolder(null), faults).Read();
        var config = new VenueConfig(new Rulebook([], members, [], tables, settings.Market), profiles);
        var setup = new Setup(settings, config, options)
        {
            Operators = operators ?? kept?.Operators ?? [],
            Refusal = refusal,
        };
        return setup.WithPorts(reader, faults);
    }

    /// <returns>Null if there is any fault.</returns>
    private static T? Try<T>(Func<Faults, T?> read)
        where T : class
    {
        try
        {
            var faults = new Faults();
            var value = read(faults);
            return faults.Count == 0 ? value : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
