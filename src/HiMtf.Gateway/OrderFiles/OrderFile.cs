using System.Text.RegularExpressions;
using HiMtf.Gateway.Input;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>Reads a branch's file of orders.</summary>
internal sealed partial class OrderFile
{
    public static readonly Columns Columns = new(
        Required:
        [
            CommonColumns.Isin with
            {
                HeadingsMayDiffer = true,
            },
            new(
                "side",
                "segno, lato, verso, buy/sell, B/S, A/V, acquisto/vendita, compra/vendi, "
                    + "compra/vendita, C/V, direction, operazione, tipo operazione, action, order action, order side, "
                    + "buy or sell, acq/vend"
            )
            {
                SilentKeys = Names.KeysOf(
                    "new, new order, add, insert, nuovo, nuova, nuovo ordine, inserimento, inserisci"
                ),
            },
            Column.Number(
                "quantity",
                "qty, OrderQty, quantità, q.tà, pezzi, order quantity, total quantity, quantità ordine"
            ),
            Column.Number(
                "price",
                "prezzo, limit price, prezzo limite, limit, limite, prezzo unitario, px, "
                    + "LmtPrice, limit px, order price, prezzo ordine, limite di prezzo, limite prezzo, price limit"
            ),
        ],
        Optional:
        [
            new(
                "id",
                "ClOrdID, order id, id ordine, codice ordine, numero ordine, n ordine, order, ordine, "
                    + "riferimento, rif, ref"
            )
            {
                HeadingsMayDiffer = true,
            },
            new("validity", "validità, validità ordine, durata"),
            new("time_in_force", "tif, time in force (TIF), parametro di validità, esecuzione, durata")
            {
                IsLikeOthers = true,
            },
            new(
                "expiry",
                "expiry date, expires, expiration, ExpireDate, ExpireTime, scadenza, data scadenza, "
                    + "data di scadenza, valido fino al, GoodTilDate, good till date, valid until, data validità"
            ),
            CommonColumns.Account with
            {
                IsLikeOthers = true,
            },
            new("price_type", "OrdType, order type, tipo ordine, tipo di ordine, tipo prezzo, tipo di prezzo")
            {
                IsLikeOthers = true,
            },
            CommonColumns.Type with
            {
                HeadingsMayDiffer = true,
            },
        ]
    )
    {
        AllowsOthers = true,
        IsWatched = heading => InstructionHeadings.Find(heading) is not null,
        RefusesUnseenRows = true,
        WarnsOfComments = true,
    };

    private static readonly Dictionary<string, Side> _sides = new() { ["buy"] = Side.Buy, ["sell"] = Side.Sell };

    private readonly Sheet _sheet;
    private readonly StrayInstructions _strays;
    private readonly int[] _otherNameIndexes;

    private OrderFile(Sheet sheet)
    {
        _sheet = sheet;
        _strays = new StrayInstructions(sheet);
        _otherNameIndexes = [.. sheet.IndexesHeadedAs("isin").Skip(1)];
    }

    private bool HasIds => _sheet.IndexOf("id") >= 0;

    /// <summary>
    /// The orders as written, made afresh at each pass. Without an id column, their ids are empty until
    /// <see cref="MadeIds"/>.
    /// </summary>
    /// <param name="error">Is told of whatever is left out.</param>
    /// <exception cref="InputException">With every cell that cannot be read.</exception>
    public static IEnumerable<OrderLine> Read(string path, TextWriter error)
    {
        var faults = new Faults();
        var file = new OrderFile(Sheet.Open(path, Columns, faults));
        var orders = file._sheet.ReadRows().Select(file.Read);
        int count = 0;
        foreach (var _ in orders)
            count++;
        faults.ThrowIfAny();

        file._strays.WarnOfNeutralColumns();
        if (count == 0)
            faults.Warn(path, "the file has no orders");
        else if (!file.HasIds)
            faults.Warn(path, "there is no id column, so each order's id is made from what it asks for");
        error.Warn(faults.Warnings);
        return orders;
    }

    private static string ReadName(Row row, string column)
    {
        string name = row.Cell(column);
        bool isLatin1 =
            !name.AsSpan().ContainsAnyExceptInRange(' ', 'ÿ') && !name.AsSpan().ContainsAnyInRange('\u007F', '\u009F');
        if (name.Length > Request.MaxIdLength || !isLatin1)
            row.Fault(column, $"it must be at most {Request.MaxIdLength} characters of the Latin alphabet");
        if (name.Contains('+', StringComparison.Ordinal) && ShortenedNumber().IsMatch(name))
            row.Fault(column, $"a spreadsheet has cut this number to {name}; format it as text, and type it again");
        return name;
    }

    private static Validity ReadValidity(Row row)
    {
        string? validity = row.Choice("validity", OrderLine.Validities.Keys);
        string? timeInForce = row.Choice("time_in_force", OrderLine.Validities.Keys);
        if (validity is not null && timeInForce is not null && validity != timeInForce)
            row.Fault("time_in_force", $"it says {timeInForce}, and the validity says {validity}");

        return OrderLine.Validities[validity ?? timeInForce ?? "day"];
    }

    // As 1,23457E+11.
    [GeneratedRegex(@"^\d([.,]\d+)?E\+\d+$")]
    private static partial Regex ShortenedNumber();

    private OrderLine Read(Row row)
    {
        row.Require("isin", "side");
        if (HasIds)
            row.Require("id");

        var validity = ReadValidity(row);
        if (row.Has("expiry") && validity != Validity.Dated)
            row.Fault("validity", "an order with an expiry needs the validity gtd");

        string instrument = ReadName(row, "isin");
        var order = new OrderLine(
            ReadName(row, "id"),
            Isin.FromTyped(instrument) ?? instrument,
            _sides[row.Choice("side", _sides.Keys) ?? "buy"],
            row.Number("quantity", isCount: true),
            row.Number("price"),
            validity,
            row.DateAndTime("expiry")
        )
        {
            Account = ReadName(row, "account"),
            Line = row.Line,
            AlsoNamed = _otherNameIndexes.Length == 0 ? [] : Array.ConvertAll(_otherNameIndexes, row.Cell),
        };
        _strays.Check(row, order);
        return order;
    }
}
