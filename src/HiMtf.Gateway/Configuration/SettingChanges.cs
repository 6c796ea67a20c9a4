using System.Text.Json.Nodes;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>The edits of settings that a reload does not put in force.</summary>
internal sealed class SettingChanges
{
    // These reach the venue through the rulebook or the sessions.
    private static readonly string[] _reloaded = ["disconnectGraceMs", "sequenceResetTime"];

    private readonly Setup _running;
    private readonly SettingsReader _reader = new(new Faults());
    private readonly Settings _saved;

    public SettingChanges(Setup running)
    {
        _running = running;
        _saved = _reader.Read(running.Options);
    }

    /// <summary>Each setting that a restart would change.</summary>
    public List<ValueChange> AwaitingRestart()
    {
        var settings = SettingsReader.SettingsOf(_saved).Where(setting => !IsReloaded(setting.Key));
        var changes = ValueChange.Among(
            settings.Select(setting => new ValueChange(
                "settings",
                setting.Key,
                ValueOf(setting.Value.GetValue(_running.Settings)),
                ValueOf(setting.Value.GetValue(_saved))
            ))
        );

        // An address of a NATS server may hold a password.
        return changes.ConvertAll(change =>
            change.Name == "nats" ? change with { Old = "as it was", New = "edited" } : change
        );
    }

    /// <summary>A warning for each edit of gateway.json that not even a restart would take.</summary>
    public IEnumerable<string> WarnOfOverridden() =>
        _reader
            .InFile.Where(setting => setting.Value != _running.SettingsInFile.GetValueOrDefault(setting.Key))
            .Where(setting => _reader.Overrides.ContainsKey(setting.Key))
            .Select(setting =>
                $"{ConfigFolder.SettingsFile}: {setting.Key} was edited, but {_reader.Overrides[setting.Key]} overrides it. "
                + "To use the edit, restart without that"
            );

    private static JsonNode? ValueOf(object? setting) =>
        setting switch
        {
            null => null,
            int number => number,
            bool flag => flag,
            Enum choice => Words.Of(choice),
            DateTime time => $"{time:s}",
            _ => $"{setting}",
        };

    // A certificate is renewed by a reload, but whether a port speaks TLS at all is fixed at the start.
    private bool IsReloaded(string setting) =>
        setting switch
        {
            "tlsCertificate" or "tlsKey" => _running.Settings.TlsCertificate is not null
                && _saved.TlsCertificate is not null,
            "adminCertificate" or "adminKey" => _running.Settings.AdminCertificate is not null
                && _saved.AdminCertificate is not null,
            _ => _reloaded.Contains(setting),
        };
}
