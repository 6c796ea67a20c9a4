using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>Reads risk-limits.csv. A limit that would silently do nothing is a fault.</summary>
internal sealed class RiskLimitFile(Listing[] listings, Membership[] members)
{
    public static readonly Columns Columns = new(
        Required: [CommonColumns.Firm],
        Optional:
        [
            CommonColumns.CompId,
            CommonColumns.Account,
            Of(RiskMeasure.MaxOrderQuantity, "quantità massima ordine"),
            Of(RiskMeasure.MaxOrderValue, "controvalore massimo ordine"),
            Of(RiskMeasure.MaxOpenOrders, "massimo ordini aperti"),
            Of(RiskMeasure.MaxOpenValue, "controvalore massimo aperto"),
            Of(RiskMeasure.MaxGrossValue, "controvalore massimo lordo"),
            Of(RiskMeasure.MaxLongValue, "posizione lunga massima"),
            Of(RiskMeasure.MaxShortValue, "posizione corta massima"),
            Of(RiskMeasure.MaxPositionValue),
            Of(RiskMeasure.MaxOrdersPerSecond),
            Of(RiskMeasure.MaxRepeats, "ripetizioni massime"),
            Of(RiskMeasure.Restricted, "titoli vietati"),
            Of(RiskMeasure.UnlistedAccounts),
            new("on_breach", "azione, al superamento"),
        ]
    );

    private static readonly RiskMeasure[] _numbered = [.. Enum.GetValues<RiskMeasure>().Where(RiskMeasures.IsNumber)];

    private readonly HashSet<string> _isins = [.. listings.Select(listing => listing.Isin)];
    private readonly ILookup<string, Membership> _byFirm = members.ToLookup(
        member => member.Firm,
        StringComparer.OrdinalIgnoreCase
    );

    /// <returns>Null if there are no limits.</returns>
    public RiskLimit[]? Read(ConfigFolder folder, Faults faults)
    {
        List<RiskLimit> limits = [];
        Dictionary<RiskScopeName, int> lineByScope = [];
        var columns = Columns with { OwnNames = [.. _byFirm.Select(sessions => sessions.Key)] };
        foreach (var row in folder.Open(ConfigFolder.RiskLimitsFile, columns, faults).Rows)
        {
            var scope = ReadScope(row);
            if (!row.HasFaults && !lineByScope.TryAdd(scope, row.Line))
                row.Fault("firm", $"{scope} has its limits on line {lineByScope[scope]} already; join the two rows");

            var ofRow = ReadLimits(row, scope);
            if (ofRow.Count == 0 && !row.HasFaults && !row.Has("unlisted_accounts"))
                row.Fault("firm", "this row sets no limit; give one, or remove the row");
            limits.AddRange(ofRow);
        }

        if (limits.Count > RiskLimit.MaxOfVenue)
            faults.Add(
                folder.PathOf(ConfigFolder.RiskLimitsFile),
                $"it has {limits.Count} limits, and may have {RiskLimit.MaxOfVenue}"
            );
        return limits.Count == 0 ? null : [.. limits];
    }

    private static Column Of(RiskMeasure measure, string otherNames = "") =>
        new(measure.Name(), otherNames) { HoldsNumbers = measure.IsNumber() };

    private static bool CanTrade(Membership member) => member.Role is Role.Member or Role.Specialist;

    private RiskScopeName ReadScope(Row row)
    {
        row.Require("firm");
        var sessions = _byFirm[row.Cell("firm")];
        string firm = sessions.FirstOrDefault()?.Firm ?? row.Cell("firm");
        if (!sessions.Any())
            row.Fault(
                "firm",
                $"sessions.csv has no firm {firm}{Names.SayNearest(firm, members.Select(other => other.Firm))}"
            );
        else if (!sessions.Any(CanTrade))
            row.Fault("firm", $"{firm} has no session that may trade, so its limits would do nothing");

        string? compId = row.Text("comp_id");
        if (
            compId is not null
            && !row.HasFaults
            && !sessions.Any(session => session.CompId == compId && CanTrade(session))
        )
            row.Fault("comp_id", $"sessions.csv has no member or specialist session {compId} of {firm}");

        string? account = row.Code("account", RiskScopeName.MaxAccountLength);
        if (compId is not null && account is not null)
            row.Fault("account", "a row is for a session or for an account, not both");
        return new RiskScopeName(firm, compId, account);
    }

    private List<RiskLimit> ReadLimits(Row row, RiskScopeName scope)
    {
        var onBreach = row.Choice<BreachAction>("on_breach") ?? BreachAction.Reject;
        List<RiskLimit> limits = [];
        foreach (var measure in _numbered)
        {
            int decimals = measure.IsInEuro() ? 2 : 0;
            if (row.Number(measure.Name(), 0, measure.MaxValue(), decimals, isCount: true) is { } value)
                limits.Add(new RiskLimit(scope, measure, value, onBreach));
        }

        if (row.Has("restricted"))
            limits.Add(new RiskLimit(scope, RiskMeasure.Restricted, 0, onBreach) { Isins = ReadIsins(row) });
        if (row.Choice("unlisted_accounts", ["allow", "reject"]) == "reject")
        {
            if (scope is not { CompId: null, Account: null })
                row.Fault("unlisted_accounts", "it is for a whole firm, so put it in a row with no comp_id or account");
            limits.Add(new RiskLimit(scope, RiskMeasure.UnlistedAccounts, 0, onBreach));
        }

        return limits;
    }

    private string[] ReadIsins(Row row)
    {
        const string Column = "restricted";
        string[] isins =
        [
            .. row.Cell(Column)
                .ToUpperInvariant()
                .Split([' ', '\t', '\r', '\n', ',', ';'], StringSplitOptions.RemoveEmptyEntries)
                .Distinct(),
        ];
        if (isins.FirstOrDefault(isin => !_isins.Contains(isin)) is { } unknown)
            row.Fault(Column, $"instruments.csv has no {unknown}; give ISINs with spaces between");
        if (isins.Length > RiskLimit.MaxIsins)
            row.Fault(Column, $"it may have {RiskLimit.MaxIsins} ISINs");
        return isins;
    }
}
