using System.Net;
using System.Net.Security;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Csv;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>The whole configuration, read and checked.</summary>
internal sealed record Setup(Settings Settings, VenueConfig Venue, IReadOnlyDictionary<string, string?> Options)
{
    private static readonly Columns _holidays = new("date", "name");

    public Operator[] Operators { get; init; } = [];

    public SslStreamCertificateContext? AdminCertificate { get; init; }

    public SslStreamCertificateContext? FixCertificate { get; init; }

    /// <summary>What is left out, or looks like a slip.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <inheritdoc cref="SettingsReader.InFile"/>
    public IReadOnlyDictionary<string, string> SettingsInFile { get; init; } = new Dictionary<string, string>();

    /// <param name="options">The options given on the command line, by name.</param>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static Setup Load(IReadOnlyDictionary<string, string?> options)
    {
        var faults = new Faults();
        var reader = new SettingsReader(faults);
        var settings = reader.Read(options);
        var folder = settings.Folder();
        folder.WarnOfUnreadFiles(faults);
        var tableFiles = new RuleTableFiles(folder, faults);
        var tables = tableFiles.Read();
        var listingFiles = new ListingFiles(folder, faults, tables, tableFiles.ReadLiquidityBands());
        var listings = listingFiles.Read();
        var sessions = SessionFile.Read(folder, settings, faults);
        Membership[] members = [.. sessions.Select(session => session.Membership)];
        if (faults.Count == 0)
            listingFiles.WarnOfUnknownSpecialists(members);
        var riskLimits = new RiskLimitFile(listings, members).Read(folder, faults);
        var holidays = ReadHolidays(folder, faults);
        var certificate = Secret.LoadCertificate(
            folder,
            "tlsCertificate",
            settings.TlsCertificate,
            settings.TlsKey,
            faults
        );
        var adminCertificate = Secret.LoadCertificate(
            folder,
            "adminCertificate",
            settings.AdminCertificate,
            settings.AdminKey,
            faults
        );
        var operators = Operator.ReadAll(folder, members, faults);
        if (settings.AdminCertificate is null && !IPAddress.IsLoopback(settings.AdminListen))
            faults.Add(
                "adminListen",
                $"{settings.AdminListen} is beyond loopback, so the admin API needs HTTPS; set adminCertificate"
            );
        if (settings is { TlsKey: not null, TlsCertificate: null })
            faults.Warn("tlsKey", "a key does nothing without tlsCertificate, so the FIX port has no TLS");
        if (settings is { AdminKey: not null, AdminCertificate: null })
            faults.Warn("adminKey", "a key does nothing without adminCertificate, so the admin port has no HTTPS");
        NatsSettings.Check(settings, faults);
        faults.ThrowIfAny();

        var profiles = sessions.ToDictionary(session => session.Profile.CompId, session => session.Profile);
        var rulebook = new Rulebook(listings, members, holidays, tables, settings.Market) { RiskLimits = riskLimits };
        return new Setup(settings, new VenueConfig(rulebook, profiles), options)
        {
            Operators = operators,
            FixCertificate = certificate,
            AdminCertificate = adminCertificate,
            Warnings = faults.Warnings,
            SettingsInFile = reader.InFile,
        };
    }

    /// <summary>
    /// Reads the same files again, and keeps the settings of the start. The files are judged by the address in use.
    /// </summary>
    public Setup Reload()
    {
        var reloaded = Load(new Dictionary<string, string?>(Options) { ["listen"] = $"{Settings.Listen}" });
        return reloaded with { Settings = Settings, Options = Options };
    }

    private static DateOnly[] ReadHolidays(ConfigFolder folder, Faults faults) =>
        [.. folder.Open("holidays.csv", _holidays, faults).Rows.Select(ReadHoliday).Distinct().Order()];

    private static DateOnly ReadHoliday(Row row)
    {
        row.Require("date");
        return row.Date("date") ?? default;
    }
}
