using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using HiMtf.Gateway.Csv;
using HiMtf.Gateway.Input;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>Reads a branch's file of orders.</summary>
internal sealed partial class OrderFile
{
    // A shorter code in a bank's own column may mean anything.
    private const int MinInstructionLetters = 3;

    private static readonly Columns _columns = new(
        "isin,side,quantity,price",
        "id,validity,time_in_force,expiry,account,price_type,type",
        "quantity,price"
    )
    {
        AllowsOthers = true,
        WarnsOfComments = true,
        LikeOthers = ["account", "price_type", "time_in_force"],
    };

    private static readonly Dictionary<string, Side> _sides = new() { ["buy"] = Side.Buy, ["sell"] = Side.Sell };

    // As OrdType(40) has them, and M.
    private static readonly string[] _codesOfOtherTypes = ["M", "1", "3", "4", "K", "P"];
    private static readonly string[] _typeColumns = ["price_type", "type"];

    private readonly Sheet _sheet;
    private readonly int[] _indexesOfOthers;

    private readonly HashSet<string> _ignoredTypes = [];

    private OrderFile(Sheet sheet)
    {
        _sheet = sheet;
        _indexesOfOthers = [.. sheet.IgnoredIndexes, .. _typeColumns.Select(sheet.IndexOf)];
    }

    private bool HasIds => _sheet.IndexOf("id") >= 0;

    /// <summary>The orders as written. Without an id column, their ids are empty until <see cref="MadeIds"/>.</summary>
    /// <param name="error">Is told of whatever is left out.</param>
    /// <exception cref="InputException">With every cell that cannot be read.</exception>
    public static List<OrderLine> Read(string path, TextWriter error)
    {
        var faults = new Faults();
        var file = new OrderFile(Sheet.Open(path, _columns, faults));
        var orders = file._sheet.Rows.Select(file.Read).ToList();
        faults.ThrowIfAny();

        if (orders.Count == 0)
            faults.Warn(path, "the file has no orders");
        else if (!file.HasIds)
            faults.Warn(path, "there is no id column, so each order's id is made from what it asks for");
        error.Warn(faults.Warnings);
        return orders;
    }

    private static string ReadName(Row row, string column)
    {
        bool isLatin1 = row.Cell(column).All(c => !char.IsControl(c) && c <= 'ÿ');
        if (row.Cell(column).Length > Request.MaxIdLength || !isLatin1)
            row.Fault(column, $"it must be at most {Request.MaxIdLength} characters of the Latin alphabet");
        if (ShortenedNumber().IsMatch(row.Cell(column)))
            row.Fault(
                column,
                $"a spreadsheet has cut this number to {row.Cell(column)}; format it as text, and type it again"
            );
        return row.Cell(column);
    }

    private static Validity ReadValidity(Row row)
    {
        string? validity = row.Choice("validity", OrderLine.Validities.Keys);
        string? timeInForce = row.Choice("time_in_force", OrderLine.Validities.Keys);
        if (validity is not null && timeInForce is not null && validity != timeInForce)
            row.Fault("time_in_force", $"it says {timeInForce}, and the validity says {validity}");

        return OrderLine.Validities[validity ?? timeInForce ?? "day"];
    }

    private static string NotLimit(string cell) => $"'{cell}' is not a limit order, and a file holds only limit orders";

    [GeneratedRegex(@"\b(market|mkt|mtl|mercato|meglio|stop|iceberg|pegged|senza limite)\b", RegexOptions.IgnoreCase)]
    private static partial Regex OtherPriceType();

    // As 1,23457E+11.
    [GeneratedRegex(@"^\d([.,]\d+)?E\+\d+$")]
    private static partial Regex ShortenedNumber();

    // Under whatever heading, such a word must not be passed over, or the order would rest where it should not.
    private static void RefuseInstruction(Row row, int index, Validity validity)
    {
        string cell = row.Cells.ElementAtOrDefault(index) ?? "";
        if (cell.Count(char.IsLetter) < MinInstructionLetters)
            return;

        string? named = Synonyms.FindChoice(cell, ["ioc", "fok"]);
        if (named is not null && OrderLine.Validities[named] != validity)
            row.Fault(index, $"'{cell}' is a validity; put it in a column headed validity");
        else if (IsNothingBut(OtherPriceType().Match(cell), cell))
            row.Fault(index, NotLimit(cell));

        // A remark or a name may have such a word among others.
        static bool IsNothingBut(Match word, string cell) =>
            word.Success
            && cell.Replace(word.Value, "", StringComparison.Ordinal).Trim().ToUpperInvariant()
                is ""
                    or "A"
                    or "AL"
                    or "ORDER"
                    or "ORDINE A";
    }

    private OrderLine Read(Row row)
    {
        row.Require("isin", "side");
        if (HasIds)
            row.Require("id");
        if (row.IsHidden)
            row.Fault("isin", "this row is hidden, so it would be sent unseen; show it, or delete it");

        var validity = ReadValidity(row);
        if (row.Has("expiry") && validity != Validity.Dated)
            row.Fault("validity", "an order with an expiry needs the validity gtd");
        Array.ForEach(_typeColumns, column => CheckType(row, column));
        foreach (int index in _indexesOfOthers)
            RefuseInstruction(row, index, validity);

        string instrument = ReadName(row, "isin");
        bool isIsin = Isin.FindFault(instrument.ToUpperInvariant()) is null;
        return new OrderLine(
            ReadName(row, "id"),
            isIsin ? instrument.ToUpperInvariant() : instrument,
            _sides[row.Choice("side", _sides.Keys) ?? "buy"],
            row.Number("quantity", isCount: true),
            row.Number("price"),
            validity,
            row.DateAndTime("expiry")
        )
        {
            Account = ReadName(row, "account"),
            Line = row.Line,
        };
    }

    // A column of types may be the bank's own, of products or clients. Only a price type in it counts.
    private void CheckType(Row row, string column)
    {
        string type = row.Cell(column);
        if (!row.Has(column) || Synonyms.FindChoice(type, ["limit"]) is not null)
            return;

        if (OtherPriceType().IsMatch(type) || Names.Find(type, _codesOfOtherTypes) is not null)
            row.Fault(column, NotLimit(type));
        else if (_ignoredTypes.Add(type))
            row.Warn(column, $"'{type}' is no price type, and is ignored");
    }
}
