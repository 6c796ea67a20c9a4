using System.Globalization;
using QuickFix;

namespace HiMtf.Harness;

/// <summary>How a <see cref="Member"/> connects.</summary>
internal sealed record MemberOptions(string CompId, int Port)
{
    public string Host { get; init; } = "127.0.0.1";

    public string VenueCompId { get; init; } = "HIMTF";

    public string? Password { get; init; }

    /// <summary>A folder for QuickFIX/n's file store; null for a store in memory.</summary>
    public string? StorePath { get; init; }

    public bool ResetOnLogon { get; init; }

    /// <summary>Asks the venue to say why, if it refuses the Logon, and gives up at the first refusal.</summary>
    public bool AsksWhyRefused { get; init; }

    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>QuickFIX/n settings that add to or override the usual ones.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = new Dictionary<string, string>();

    /// <summary>Null without TLS.</summary>
    public string? AuthorityPath => Settings.GetValueOrDefault("SSLCACertificate");

    public static Stream OpenStockDictionary() =>
        typeof(MemberOptions).Assembly.GetManifestResourceStream("FIX44.xml")!;

    /// <param name="authorityPath">The certificate to trust.</param>
    /// <param name="clientPath">A PKCS #12 file, or null.</param>
    /// <param name="clientPassword">Its password.</param>
    public MemberOptions WithTls(string authorityPath, string? clientPath = null, string? clientPassword = null)
    {
        Dictionary<string, string> settings = new(Settings)
        {
            ["SSLEnable"] = "Y",
            ["SSLServerName"] = Host,
            ["SSLCACertificate"] = authorityPath,
            ["SSLCheckCertificateRevocation"] = "N",
        };
        if (clientPath is not null)
        {
            settings["SSLCertificate"] = clientPath;
            settings["SSLCertificatePassword"] = clientPassword ?? "";
        }

        return this with
        {
            Settings = settings,
        };
    }

    public SessionSettings ToSettings(SessionID id, string dictionaryPath)
    {
        Dictionary<string, string> values = new()
        {
            ["ConnectionType"] = "initiator",
            ["SocketConnectHost"] = Host,
            ["SocketConnectPort"] = Port.ToString(CultureInfo.InvariantCulture),
            ["SocketNodelay"] = "Y",
            ["NonStopSession"] = "Y",
            ["HeartBtInt"] = "30",
            ["ReconnectInterval"] = "1",
            ["ResetOnLogon"] = ResetOnLogon ? "Y" : "N",
            ["FileStorePath"] = StorePath ?? ".",
            ["UseDataDictionary"] = "Y",
            ["DataDictionary"] = dictionaryPath,
            ["ValidateFieldsOutOfOrder"] = "Y",
            ["ValidateFieldsHaveValues"] = "Y",
            ["ValidateUserDefinedFields"] = "Y",
            ["ValidateLengthAndChecksum"] = "Y",
            ["AllowUnknownMsgFields"] = "N",
            ["CheckLatency"] = "Y",
        };
        var session = new SettingsDictionary();
        foreach (var (key, value) in values.Concat(Settings))
            session.SetString(key, value);

        // QuickFIX/n reads a few settings, the reconnection interval among them, from the defaults alone.
        var settings = new SessionSettings();
        settings.Set(session);
        settings.Set(id, new SettingsDictionary());
        return settings;
    }
}
