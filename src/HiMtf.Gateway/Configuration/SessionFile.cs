using System.Net;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>Reads sessions.csv.</summary>
internal static class SessionFile
{
    public const int MaxNameLength = 32;

    private const int MaxGraceMs = 3_600_000;

    public static List<(Membership Membership, SessionProfile Profile)> Read(
        ConfigFolder folder,
        Settings settings,
        Faults faults
    )
    {
        List<(Membership Member, SessionProfile Profile)> sessions = [];
        Dictionary<string, int> lineByCompId = [];
        Dictionary<string, int> dropCopies = new(StringComparer.OrdinalIgnoreCase);
        Dictionary<string, string> firms = new(StringComparer.OrdinalIgnoreCase);
        var leis = new FirmLeis();
        List<Row> dropCopyRows = [];
        foreach (var row in folder.Open(ConfigFolder.SessionsFile, SessionColumns.Table, faults).Rows)
        {
            row.Require("comp_id", "firm", "role");
            string compId = ReadName(row, "comp_id");
            string firm = ReadName(row, "firm");
            firms.TryAdd(firm, firm);
            leis.Read(row, firm);
            var membership = new Membership(compId, firms[firm], row.Choice<Role>("role") ?? default)
            {
                Tps = (int?)row.Whole("tps", 0, Membership.MaxTps),
                SelfTrade = row.Choice<SelfTrade>("self_trade") ?? default,
                CancelOnDisconnectMs = ReadCancelDelayMs(row, settings),
            };
            var profile = ReadProfile(row, compId, settings);
            WarnOfPairs(row, membership, profile);
            if (membership.Role == Role.DropCopy)
            {
                dropCopyRows.Add(row);
                dropCopies[firm] = dropCopies.GetValueOrDefault(firm) + 1;
                if (dropCopies[firm] > Membership.MaxDropCopiesPerFirm)
                    row.Fault("role", $"a firm has at most {Membership.MaxDropCopiesPerFirm} drop copies");
            }

            if (lineByCompId.TryAdd(compId, row.Line))
                sessions.Add((membership, profile));
            else
                row.Fault("comp_id", $"{compId} is a duplicate of line {lineByCompId[compId]}");
        }

        WarnOfIdleDropCopies(dropCopyRows, sessions.Select(session => session.Member));
        return sessions.ConvertAll(each => (each.Member with { Lei = leis.Of(each.Member.Firm) }, each.Profile));
    }

    // A browser takes these for parts of a path, however they are written.
    private static string ReadName(Row row, string column)
    {
        string name = row.Code(column, MaxNameLength) ?? "";
        if (name is "." or "..")
            row.Fault(column, $"'{name}' cannot stand in an address of the admin API; choose another name");
        return name;
    }

    private static void WarnOfPairs(Row row, Membership membership, SessionProfile profile)
    {
        if (membership.CancelOnDisconnectMs is null || profile.ResetSchedule == ResetSchedule.Never)
            return;
        row.Warn(
            "cancel_on_disconnect",
            "sequence_reset logs the session out, which cancels its orders, even those dated later"
        );
    }

    private static void WarnOfIdleDropCopies(List<Row> dropCopies, IEnumerable<Membership> members)
    {
        var trading = members.Where(member => member.Role is Role.Member or Role.Specialist);
        var firms = trading.Select(member => member.Firm).ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var row in dropCopies.Where(row => row.Has("firm") && !firms.Contains(row.Cell("firm"))))
        {
            string nearest = Names.SayNearest(row.Cell("firm"), firms);
            row.Warn("firm", $"no firm {row.Cell("firm")} has a session that trades, so this copies nothing{nearest}");
        }
    }

    private static SessionProfile ReadProfile(Row row, string compId, Settings settings) =>
        new(compId)
        {
            Credentials = ReadCredentials(row, settings),
            ResetOnLogon = row.YesOrNo("reset_on_logon") ?? false,
            ResetSchedule = row.Choice<ResetSchedule>("sequence_reset") ?? default,
            UnknownTags = row.Choice<UnknownTags>("unknown_tags") ?? default,
            ResetTime = settings.SequenceResetTime,
            Dialect = ReadDialect(row),
        };

    /// <returns>Null if the session's orders outlive its connection.</returns>
    private static int? ReadCancelDelayMs(Row row, Settings settings)
    {
        int graceMs = (int?)row.Whole("disconnect_grace_ms", 0, MaxGraceMs) ?? settings.DisconnectGraceMs;
        if (row.YesOrNo("cancel_on_disconnect") == true)
            return graceMs;

        if (row.Has("disconnect_grace_ms"))
            row.Warn("disconnect_grace_ms", "this does nothing without cancel_on_disconnect");
        return null;
    }

    private static SentFlags ReadDialect(Row row)
    {
        var flags = SentFlags.None;
        if (row.Choice("dialect", ["standard", "mifid"]) == "mifid")
            flags |= SentFlags.Mifid;
        if (row.Choice("timestamps", ["milliseconds", "microseconds"]) == "microseconds")
            flags |= SentFlags.Microseconds;
        return flags;
    }

    private static Credentials ReadCredentials(Row row, Settings settings)
    {
        string[] hashes = row.Cell("password_hash").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        PasswordHash[] passwords = [.. hashes.Select(PasswordHash.Parse).OfType<PasswordHash>()];
        string[] fingerprints = [.. ListIn(row, "client_certificate").Select(WithoutColons)];
        IPNetwork[] networks = [.. ListIn(row, "allow").Select(text => ReadNetwork(row, text))];
        var credentials = new Credentials(passwords, fingerprints, networks);

        // The cell is not repeated, since it may be a password that was put there by mistake.
        if (passwords.Length < hashes.Length || hashes.Length > Credentials.MaxPasswords)
            row.Fault(
                "password_hash",
                "it must be what 'himtf hash-password' prints, or two such with a space between"
            );
        if (!fingerprints.All(Secret.IsSha256))
            row.Fault(
                "client_certificate",
                "it must be SHA-256 fingerprints of 64 hexadecimal digits, with spaces between them"
            );
        if (credentials.Certificates.Length > 0 && settings.TlsCertificate is null)
            row.Fault("client_certificate", "a client certificate needs TLS; set tlsCertificate");
        if (!credentials.HasSecret && !IPAddress.IsLoopback(settings.Listen))
            row.Fault(
                "password_hash",
                $"the gateway listens on {settings.Listen}, beyond loopback, "
                    + $"so {row.Cell("comp_id")} needs a password_hash or a client_certificate"
            );
        return credentials;
    }

    private static string WithoutColons(string fingerprint) => fingerprint.Replace(":", "", StringComparison.Ordinal);

    private static string[] ListIn(Row row, string column) =>
        row.Cell(column).Split([' ', ';', ','], StringSplitOptions.RemoveEmptyEntries);

    private static IPNetwork ReadNetwork(Row row, string text)
    {
        bool isIPv6 = text.Contains(':', StringComparison.Ordinal);
        int addressBits = isIPv6 ? 128 : 32;
        string withPrefix = text.Contains('/', StringComparison.Ordinal) ? text : $"{text}/{addressBits}";

        // The parser would also take "10" or "10.1" as an address.
        bool isWhole = isIPv6 || text.Count(c => c == '.') == 3;
        if (isWhole && IPNetwork.TryParse(withPrefix, out var network))
            return network;
        row.Fault("allow", $"'{text}' must be an address, or a network such as 192.0.2.0/24");
        return default;
    }
}
