namespace HiMtf.Gateway;

/// <summary>Reads sessions.csv.</summary>
internal static class SessionFile
{
    public const int MaxNameLength = 32;

    private static readonly Columns _columns = new(
        "comp_id,firm,role",
        "tps,cancel_on_disconnect,disconnect_grace_ms,reset_on_logon,sequence_reset,self_trade,dialect,timestamps",
        "tps,disconnect_grace_ms");

    public static List<(Membership Membership, SessionProfile Profile)> Read(ConfigFolder folder, Settings settings, Faults faults)
    {
        List<(Membership, SessionProfile)> sessions = [];
        Dictionary<string, int> lineByCompId = [], dropCopies = new(StringComparer.OrdinalIgnoreCase);
        Dictionary<string, string> firms = new(StringComparer.OrdinalIgnoreCase);
        foreach (var row in folder.Open("sessions.csv", _columns, faults).Rows)
        {
            row.Require("comp_id", "firm", "role");
            string compId = row.Code("comp_id", MaxNameLength) ?? "", firm = row.Code("firm", MaxNameLength) ?? "";
            firms.TryAdd(firm, firm);
            var membership = new Membership(compId, firms[firm], row.Choice<Role>("role") ?? default)
            {
                Tps = (int?)row.Whole("tps", 0, Membership.MaxTps),
                SelfTrade = row.Choice<SelfTrade>("self_trade") ?? default,
                CancelOnDisconnectMs = ((int?)row.Whole("disconnect_grace_ms", 0, 3_600_000) ?? settings.DisconnectGraceMs, row.YesOrNo("cancel_on_disconnect")) is (var graceMs, true) ? graceMs : null,
            };
            var profile = ReadProfile(row, compId, settings);
            if (membership.Role == Role.DropCopy && (dropCopies[firm] = dropCopies.GetValueOrDefault(firm) + 1) > Membership.MaxDropCopiesPerFirm)
                row.Fault("role", $"a firm has at most {Membership.MaxDropCopiesPerFirm} drop copies");
            if (lineByCompId.TryAdd(compId, row.Line))
                sessions.Add((membership, profile));
            else
                row.Fault("comp_id", $"{compId} is a duplicate of line {lineByCompId[compId]}");
        }

        return sessions;
    }

    private static SessionProfile ReadProfile(Row row, string compId, Settings settings) => new(compId)
    {
        ResetOnLogon = row.YesOrNo("reset_on_logon") ?? false,
        ResetSchedule = row.Choice<ResetSchedule>("sequence_reset") ?? default,
        ResetTime = settings.SequenceResetTime,
        Dialect = (row.Choice("dialect", ["standard", "mifid"]) == "mifid" ? SentFlags.Mifid : 0)
            | (row.Choice("timestamps", ["milliseconds", "microseconds"]) == "microseconds" ? SentFlags.Microseconds : 0),
    };
}
