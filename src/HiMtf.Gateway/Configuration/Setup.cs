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

    /// <param name="options">The options given on the command line, by name.</param>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static Setup Load(IReadOnlyDictionary<string, string?> options)
    {
        var faults = new Faults();
        var settings = new SettingsReader(faults).Read(options);
        var folder = settings.Folder();
        var tableFiles = new RuleTableFiles(folder, faults);
        var tables = tableFiles.Read();
        var listings = new ListingFiles(folder, faults, tables, tableFiles.ReadLiquidityBands()).Read();
        var sessions = SessionFile.Read(folder, settings, faults);
        Membership[] members = [.. sessions.Select(session => session.Membership)];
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
        NatsSettings.Check(settings, faults);
        faults.ThrowIfAny();

        var profiles = sessions.ToDictionary(session => session.Profile.CompId, session => session.Profile);
        var rulebook = new Rulebook(listings, members, holidays, tables, settings.Market) { RiskLimits = riskLimits };
        return new Setup(settings, new VenueConfig(rulebook, profiles), options)
        {
            Operators = operators,
            FixCertificate = certificate,
            AdminCertificate = adminCertificate,
        };
    }

    /// <summary>
    /// Reads the same files again. They are judged by the address in use, which only a restart can change.
    /// </summary>
    public Setup Reload() => Load(new Dictionary<string, string?>(Options) { ["listen"] = $"{Settings.Listen}" });

    private static DateOnly[] ReadHolidays(ConfigFolder folder, Faults faults) =>
        [.. folder.Open("holidays.csv", _holidays, faults).Rows.Select(ReadHoliday).Distinct().Order()];

    private static DateOnly ReadHoliday(Row row)
    {
        row.Require("date");
        return row.Date("date") ?? default;
    }
}
