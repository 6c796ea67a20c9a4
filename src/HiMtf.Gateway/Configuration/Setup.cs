using System.Net;
using System.Net.Security;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>The whole configuration, read and checked.</summary>
internal sealed record Setup(Settings Settings, VenueConfig Venue, IReadOnlyDictionary<string, string?> Options)
{
    public static readonly Columns HolidayColumns = new([new("date", "data, giorno")], [CommonColumns.Name]);

    public Operator[] Operators { get; init; } = [];

    public SslStreamCertificateContext? AdminCertificate { get; init; }

    public SslStreamCertificateContext? FixCertificate { get; init; }

    /// <summary>What is left out, or looks like a slip.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <inheritdoc cref="SettingsReader.InFile"/>
    public IReadOnlyDictionary<string, string> SettingsInFile { get; init; } = new Dictionary<string, string>();

    /// <inheritdoc cref="SettingsReader.Json"/>
    public string SettingsJson { get; init; } = "{}";

    /// <summary>What is wrong with the files. The rulebook is then empty: see <see cref="Comeback"/>.</summary>
    public InputException? Refusal { get; init; }

    private ListingsRead? Listed { get; init; }

    /// <param name="options">The options given on the command line, by name.</param>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static Setup Load(IReadOnlyDictionary<string, string?> options) => Load(options, last: null);

    private static Setup Load(IReadOnlyDictionary<string, string?> options, ListingsRead? last)
    {
        var faults = new Faults();
        var reader = new SettingsReader(faults);
        var settings = reader.Read(options);
        var folder = settings.Folder();
        folder.WarnOfUnreadFiles(faults);
        var tableFiles = new RuleTableFiles(folder, faults);
        var tables = tableFiles.Read();
        var listingFiles = new ListingFiles(folder, faults, tables, tableFiles.ReadLiquidityBands());
        var listed = ListingsRead.Of(folder, faults, last, listingFiles.Read);
        var listings = listed.Listings;
        var sessions = SessionFile.Read(folder, settings, faults);
        Membership[] members = [.. sessions.Select(session => session.Membership)];
        if (faults.Count == 0)
            listed.WarnOfUnknownSpecialists(members, faults);
        var riskLimits = new RiskLimitFile(listings, members).Read(folder, faults);
        var holidays = ReadHolidays(folder, faults);
        var operators = Operator.ReadAll(folder, members, faults);
        var profiles = sessions.ToDictionary(session => session.Profile.CompId, session => session.Profile);
        var rulebook = new Rulebook(listings, members, holidays, tables, settings.Market) { RiskLimits = riskLimits };
        var setup = new Setup(settings, new VenueConfig(rulebook, profiles), options)
        {
            Operators = operators,
            Listed = listed,
        };
        return setup.WithPorts(reader, faults);
    }

    /// <summary>The last part of a load: the certificates, and the checks on the ports.</summary>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public Setup WithPorts(SettingsReader reader, Faults faults)
    {
        var folder = Settings.Folder();
        var fix = Secret.LoadCertificate(folder, "tlsCertificate", Settings.TlsCertificate, Settings.TlsKey, faults);
        var admin = Secret.LoadCertificate(
            folder,
            "adminCertificate",
            Settings.AdminCertificate,
            Settings.AdminKey,
            faults
        );
        if (Settings.AdminCertificate is null && !IPAddress.IsLoopback(Settings.AdminListen))
            faults.Add(
                "adminListen",
                $"{Settings.AdminListen} is beyond loopback, so the admin API needs HTTPS; set adminCertificate"
            );
        if (Settings is { TlsKey: not null, TlsCertificate: null })
            faults.Warn("tlsKey", "a key does nothing without tlsCertificate, so the FIX port has no TLS");
        if (Settings is { AdminKey: not null, AdminCertificate: null })
            faults.Warn("adminKey", "a key does nothing without adminCertificate, so the admin port has no HTTPS");
        NatsSettings.Check(Settings, faults);
        faults.ThrowIfAny();
        return this with
        {
            FixCertificate = fix,
            AdminCertificate = admin,
            Warnings = faults.Warnings,
            SettingsInFile = reader.InFile,
            SettingsJson = reader.Json,
        };
    }

    /// <summary>
    /// Reads the same files again, and keeps the settings of the start. The files are judged by the address in use.
    /// </summary>
    /// <param name="load">Null for the usual way.</param>
    public Setup Reload(Func<IReadOnlyDictionary<string, string?>, Setup>? load = null)
    {
        var options = new Dictionary<string, string?>(Options) { ["listen"] = $"{Settings.Listen}" };
        var reloaded = load is null ? Load(options, Listed) : load(options);
        return reloaded with { Settings = Settings, Options = Options };
    }

    private static DateOnly[] ReadHolidays(ConfigFolder folder, Faults faults) =>
        [.. folder.Open("holidays.csv", HolidayColumns, faults).Rows.Select(ReadHoliday).Distinct().Order()];

    private static DateOnly ReadHoliday(Row row)
    {
        row.Require("date");
        return row.Date("date") ?? default;
    }
}
