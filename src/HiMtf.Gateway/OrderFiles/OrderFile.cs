using System.Security.Cryptography;
using System.Text;
using HiMtf.Gateway.Csv;
using HiMtf.Gateway.Input;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>Reads a branch's file of orders.</summary>
internal sealed class OrderFile
{
    private const int MadeIdLength = 10;

    private static readonly Columns _columns = new(
        "isin,side,quantity,price",
        "id,validity,time_in_force,expiry,account,price_type,type",
        "quantity,price"
    )
    {
        AllowsOthers = true,
        WarnsOfComments = true,
    };

    private static readonly Dictionary<string, Side> _sides = new() { ["buy"] = Side.Buy, ["sell"] = Side.Sell };

    private static readonly string[] _otherPriceTypes =
    [
        .. "market,mkt,M,1,K,3,4,market order,market to limit,MTL,stop,stop limit,stop loss,iceberg,pegged".Split(','),
        .. "mercato,a mercato,al mercato,al meglio,meglio,senza limite,senza limite di prezzo".Split(','),
    ];

    private readonly Sheet _sheet;
    private readonly Dictionary<string, int> _countByContent = [];
    private bool _hasWarnedOfType;

    private OrderFile(Sheet sheet) => _sheet = sheet;

    private bool HasIds => _sheet.IndexOf("id") >= 0;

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

    private static void RequireLimit(Row row, string column)
    {
        if (row.Has(column) && Synonyms.FindChoice(row.Cell(column), ["limit"]) is null)
            row.Fault(column, $"'{row.Cell(column)}' is not a limit order, and a file holds only limit orders");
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
        RequireLimit(row, "price_type");
        CheckType(row, validity);

        string instrument = ReadName(row, "isin");
        bool isIsin = Isin.FindFault(instrument.ToUpperInvariant()) is null;
        var order = new OrderLine(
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
        return HasIds ? order : order with { Id = MakeId(order) };
    }

    // A column headed "type" may be the bank's own, of products or clients. Only an instruction in it counts.
    private void CheckType(Row row, Validity validity)
    {
        const string Column = "type";
        string type = row.Cell(Column);
        if (!row.Has(Column) || Synonyms.FindChoice(type, ["limit"]) is not null)
            return;

        bool isWord = type.Any(char.IsLetter);
        string? namedValidity = isWord ? Synonyms.FindChoice(type, OrderLine.Validities.Keys) : null;
        if (Names.Find(type, _otherPriceTypes) is not null)
        {
            RequireLimit(row, Column);
        }
        else if (namedValidity is not null && OrderLine.Validities[namedValidity] != validity)
        {
            row.Fault(Column, $"'{type}' is a validity; put it in a column headed validity");
        }
        else if (!_hasWarnedOfType)
        {
            row.Warn(Column, $"'{type}' is no price type, so this column is ignored");
            _hasWarnedOfType = true;
        }
    }

    // The id must not change when other rows do, or a mended file would send its good orders twice.
    private string MakeId(OrderLine order)
    {
        string content = FormattableString.Invariant(
            $"{order.Instrument.ToUpperInvariant()}|{order.Side}|{order.Quantity:G29}|{order.Price:G29}|{order.Validity}|{order.Expiry:s}|{order.Account}"
        );
        int count = _countByContent.GetValueOrDefault(content) + 1;
        _countByContent[content] = count;

        string digest = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(content)));
        return $"{digest[..MadeIdLength]}-{count}";
    }
}
