using System.Text.RegularExpressions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using Instruction = HiMtf.Gateway.OrderFiles.InstructionHeadings.Instruction;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>
/// Looks in the cells that an order is not made from. An instruction there must not be passed over, or the order would
/// trade or rest where it should not.
/// </summary>
internal sealed partial class StrayInstructions(Sheet sheet)
{
    // A shorter code in a bank's own column may mean anything.
    private const int MinLetters = 3;

    private const string OtherPriceTypes =
        "market|mkt|mtl|mercato|meglio|stop|stp|(stop|stp).?(limit|limite|lmt|loss|market)|trail(ing)?( limit| lmt)?"
        + "|iceberg|hidden|(market|limit).(if.touched|on.close|on.open|to.limit)|mkt prt"
        + "|peg(ged)?( mid| mkt)?|midpoint|midprice|senza limite|condizionato|conditional|bracket|aon|oco|oca"
        + "|moc|moo|loo|opg|vwap|twap|post.only|(at the |on )(open|opening|close)|in (apertura|chiusura)";

    private const string OtherActions =
        "cancel(l?ed)?|cxl|revoke|delete|amend(ment)?|modify|replace|cancel.replace|revoca(re|to)?"
        + "|annull(a|o|are|ato|amento)|cancella(re|to|zione)?|elimina|modifica(re)?|sostitu(isci|zione)|storno"
        + "|do not send|non inviare";

    // These mean one thing even in the middle of a remark.
    private const string Phrases =
        @"stop.?(loss|limit)|stop( (a|at|price))?[ :@=]*\d[\d.,]*|trailing.stop|take.profit|all.or.none|fill.or.kill"
        + "|immediate.or.cancel|tutto o (niente|nulla)|esegui e cancella|al meglio";

    // As OrdType(40) and brokers have them.
    private static readonly HashSet<string> _codesOfOtherTypes =
    [
        .. Names.KeysOf("1, 3, 4, K, M, P, SL, TP, LOC, MIT, LIT, REL, MID, VOL, SSHORT, short, sell short"),
    ];

    // Only the words that have no other use: a lettera is also a way to send an order.
    private static readonly string[] _buyKeys = Names.KeysOf("buy, acquisto, acquista, compra");
    private static readonly string[] _sellKeys = Names.KeysOf("sell, vendita, vendi");

    private static readonly string[] _notDay = ["ioc", "fok", "gtc", "gtd"];

    private readonly Dictionary<int, Instruction?> _ignored = sheet.IgnoredIndexes.ToDictionary(
        index => index,
        index => InstructionHeadings.Find(sheet.HeadingAt(index))
    );

    private readonly int[] _typeIndexes = sheet.IndexesHeadedAs("type");
    private readonly HashSet<string> _ignoredTypes = [];

    /// <summary>Once every row has passed, it is known that these columns ask for nothing.</summary>
    public void WarnOfNeutralColumns()
    {
        foreach (var (index, _) in _ignored.Where(column => column.Value is not null))
            sheet.Faults.Warn(sheet.PlaceOfHeading(index), Header.Ignored);
    }

    public void Check(Row row, OrderLine order)
    {
        if (row.Has("price_type") && !IsLimit(row.Cell("price_type")))
            row.Fault("price_type", NotLimit(row.Cell("price_type")));
        foreach (int index in _typeIndexes)
            CheckType(row, index, order);
        foreach (var (index, instruction) in _ignored)
        {
            if (instruction is not null)
                CheckInstruction(row, index, instruction, order);
            CheckCell(row, index, order);
        }

        for (int index = sheet.Width; index < row.Cells.Count; index++)
            CheckCell(row, index, order);
    }

    private static bool IsLimit(string cell) => Synonyms.FindChoice(cell, ["limit"]) is not null;

    private static string NotLimit(string cell) => $"'{cell}' is not a limit order, and a file holds only limit orders";

    [GeneratedRegex($@"\b({OtherPriceTypes})\b", RegexOptions.IgnoreCase)]
    private static partial Regex MentionsOtherType();

    // A remark or a client's name may have such a word among others.
    [GeneratedRegex($@"^(ordine )?(al? |at )?({OtherPriceTypes})( order)?$|\b({Phrases})\b", RegexOptions.IgnoreCase)]
    private static partial Regex IsOtherType();

    [GeneratedRegex($"^(da |order |ordine )?({OtherActions})( order| ordine)?$", RegexOptions.IgnoreCase)]
    private static partial Regex IsOtherAction();

    private static void CheckCell(Row row, int index, OrderLine order)
    {
        string cell = row.Cell(index);
        if (cell.Length < MinLetters || cell.Count(char.IsLetter) < MinLetters)
            return;

        if (Synonyms.FindChoice(cell, _notDay) is { } named)
        {
            if (OrderLine.Validities[named] != order.Validity)
                row.Fault(index, $"'{cell}' is a validity; put it in a column headed validity");
        }
        else if (IsOtherType().IsMatch(cell))
        {
            row.Fault(index, NotLimit(cell));
        }
        else if (IsOtherAction().IsMatch(cell))
        {
            row.Fault(index, $"'{cell}' is not a new order, and a file holds only new orders");
        }
        else if ((order.Side == Side.Buy ? _sellKeys : _buyKeys).Contains(Names.KeyOf(cell)))
        {
            row.Fault(index, $"'{cell}' is a side, and the order's side is {Words.Of(order.Side)}");
        }
    }

    private void CheckInstruction(Row row, int index, Instruction instruction, OrderLine order)
    {
        string cell = row.Cell(index);
        if (FormulaErrors.Describe(cell) is { } error)
        {
            row.Fault(index, error);
            return;
        }

        bool asksForNothing =
            cell.Length == 0
            || instruction.IsNeutral(cell)
            || (instruction.TakesQuantity && row.NumberAt(index, isCount: true) is { } size && size == order.Quantity)
            || (instruction.TakesValidity && Synonyms.FindChoice(cell, [order.ValidityName]) is not null);
        if (!asksForNothing)
        {
            row.Fault(
                index,
                $"'{cell}' under {sheet.HeadingAt(index)} asks for {instruction.What}, which would not be obeyed; "
                    + "take the order out, or rename the column if it is no instruction"
            );
        }
    }

    // A column of types may be the bank's own, of products or clients. Only an instruction in it counts.
    private void CheckType(Row row, int index, OrderLine order)
    {
        string type = row.Cell(index);
        if (type.Length == 0 || IsLimit(type))
            return;

        CheckCell(row, index, order);
        if (MentionsOtherType().IsMatch(type) || _codesOfOtherTypes.Contains(Names.KeyOf(type)))
            row.Fault(index, NotLimit(type));
        else if (!row.HasFaults && index == sheet.IndexOf("type") && _ignoredTypes.Add(type))
            row.Warn("type", $"'{type}' is no price type, and is ignored");
    }
}
