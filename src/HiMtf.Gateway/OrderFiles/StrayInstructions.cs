using System.Text.RegularExpressions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Orders;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>
/// Looks in the cells that an order is not made from. An instruction there must not be passed over, or the order would
/// rest where it should not.
/// </summary>
internal sealed partial class StrayInstructions(Sheet sheet)
{
    // A shorter code in a bank's own column may mean anything.
    private const int MinLetters = 3;

    private const string OtherPriceTypes = "market|mkt|mtl|mercato|meglio|stop|iceberg|pegged|senza limite";

    // As OrdType(40) has them, and M.
    private static readonly string[] _codesOfOtherTypes = ["M", "1", "3", "4", "K", "P"];
    private static readonly string[] _typeColumns = ["price_type", "type"];

    private readonly int[] _indexes = [.. sheet.IgnoredIndexes, .. _typeColumns.Select(sheet.IndexOf)];
    private readonly HashSet<string> _ignoredTypes = [];

    public void Check(Row row, Validity validity)
    {
        foreach (string column in _typeColumns)
            CheckType(row, column);
        foreach (int index in _indexes)
            CheckCell(row, index, validity);
    }

    private static string NotLimit(string cell) => $"'{cell}' is not a limit order, and a file holds only limit orders";

    [GeneratedRegex($@"\b({OtherPriceTypes})\b", RegexOptions.IgnoreCase)]
    private static partial Regex MentionsOtherType();

    // A remark or a client's name may have such a word among others.
    [GeneratedRegex($"^(ordine )?(al? )?({OtherPriceTypes})( order)?$", RegexOptions.IgnoreCase)]
    private static partial Regex IsOtherType();

    private static void CheckCell(Row row, int index, Validity validity)
    {
        string cell = row.Cell(index);
        if (cell.Length < MinLetters || cell.Count(char.IsLetter) < MinLetters)
            return;

        string? named = Synonyms.FindChoice(cell, ["ioc", "fok"]);
        if (named is not null && OrderLine.Validities[named] != validity)
            row.Fault(index, $"'{cell}' is a validity; put it in a column headed validity");
        else if (IsOtherType().IsMatch(cell))
            row.Fault(index, NotLimit(cell));
    }

    // A column of types may be the bank's own, of products or clients. Only a price type in it counts.
    private void CheckType(Row row, string column)
    {
        string type = row.Cell(column);
        if (!row.Has(column) || Synonyms.FindChoice(type, ["limit"]) is not null)
            return;

        if (MentionsOtherType().IsMatch(type) || Names.Find(type, _codesOfOtherTypes) is not null)
            row.Fault(column, NotLimit(type));
        else if (_ignoredTypes.Add(type))
            row.Warn(column, $"'{type}' is no price type, and is ignored");
    }
}
