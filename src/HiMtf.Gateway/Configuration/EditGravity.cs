using System.Text.Json;
using System.Text.Json.Nodes;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>Says which edits of the files matter most, so that none of those is lost in a long list.</summary>
internal static class EditGravity
{
    // A number's gravity is the factor by which it changes, and the others are ranked against that.
    private const decimal OfNewInstrument = 0;
    private const decimal OfLabel = 1;
    private const decimal OfOtherEdit = 1.5m;
    private const decimal OfNewRow = 5;
    private const decimal OfRemovedRow = 10;
    private const decimal OfNewValue = 10;
    private const decimal OfEndedValue = 100;

    private static readonly HashSet<string> _protections =
    [
        .. new[] { ListingFiles.InstrumentColumns, SessionColumns.Table, Operator.Columns }
            .SelectMany(table => table.All)
            .Where(column => column.Protects)
            .Select(column => column.Name),
    ];

    /// <summary>A subject's edits stay together, and rank by the gravest of them.</summary>
    public static List<ValueChange> GravestFirst(IEnumerable<ValueChange> edits) =>
        [
            .. edits
                .GroupBy(edit => edit.Subject)
                .OrderByDescending(subject => OfNewRowIn(subject) ?? subject.Max(Of))
                .SelectMany(
                    IEnumerable<ValueChange> (subject) =>
                        OfNewRowIn(subject) is null ? subject.OrderByDescending(Of) : subject
                ),
        ];

    public static IEnumerable<string> WarnOfLostProtections(IEnumerable<ValueChange> edits) =>
        edits.Where(EndsProtection).Select(edit => $"A protection ends. {edit}.").Abridged();

    private static bool EndsProtection(ValueChange edit)
    {
        bool isSwitchedOff = edit.Old is not null && IsNone(edit.New) && _protections.Contains(edit.Name);
        bool liftsRate = edit is { Name: "tps", Old: not null } && $"{edit.New}" == "0";
        bool allowsSelfTrades = edit is { Name: "self_trade", Old: not null } && $"{edit.New}" == "allow";
        bool widensToken = edit is { Name: "access", Old: not null } && $"{edit.New}" == "full";
        return isSwitchedOff || liftsRate || allowsSelfTrades || widensToken;
    }

    private static bool IsNone(JsonNode? value) => value?.GetValueKind() is null or JsonValueKind.False;

    // A row that comes or goes is an edit named as "in sessions.csv".
    private static bool IsOfWholeRow(ValueChange edit) => edit.Name.StartsWith("in ", StringComparison.Ordinal);

    private static decimal? OfNewRowIn(IEnumerable<ValueChange> subject)
    {
        var first = subject.First();
        if (!IsOfWholeRow(first) || IsNone(first.New))
            return null;
        return first.Name == ConfigChanges.InInstruments ? OfNewInstrument : OfNewRow;
    }

    private static decimal Of(ValueChange edit)
    {
        if (edit.Name is "name" or "symbol")
            return OfLabel;
        if (IsOfWholeRow(edit))
            return OfRemovedRow;
        if (IsNone(edit.New) || EndsProtection(edit))
            return OfEndedValue;
        if (IsNone(edit.Old))
            return OfNewValue;
        if (ValueChange.NumberOf(edit.Old) is not { } old || ValueChange.NumberOf(edit.New) is not { } now)
            return OfOtherEdit;
        return Math.Min(old, now) <= 0 ? decimal.MaxValue : Math.Max(old, now) / Math.Min(old, now);
    }
}
