using HiMtf.Gateway.Csv;
using HiMtf.Gateway.Input;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.OrderFiles;

internal static class OrderFile
{
    private static readonly Columns _columns = new("id,isin,side,quantity,price", "validity,expiry", "quantity,price")
    {
        AllowsOthers = true,
    };

    private static readonly Dictionary<string, Side> _sides = new()
    {
        ["buy"] = Side.Buy,
        ["sell"] = Side.Sell,
        ["acquisto"] = Side.Buy,
        ["vendita"] = Side.Sell,
    };

    private static readonly Dictionary<string, Validity> _validities = new()
    {
        ["day"] = Validity.Day,
        ["gtc"] = Validity.GoodTillCancel,
        ["ioc"] = Validity.ImmediateOrCancel,
        ["fok"] = Validity.FillOrKill,
        ["gtd"] = Validity.Dated,
    };

    /// <exception cref="InputException">With every cell that cannot be read.</exception>
    public static List<OrderLine> Read(string path)
    {
        var faults = new Faults();
        var lines = new Sheet(path, SavedText.ReadFile(path), _columns, faults).Rows.Select(Read).ToList();
        faults.ThrowIfAny();
        return lines;
    }

    private static OrderLine Read(Row row)
    {
        row.Require("id", "isin", "side");
        bool isLatin1 = row.Cell("id").All(c => !char.IsControl(c) && c <= 'ÿ');
        if (row.Cell("id").Length > Request.MaxIdLength || !isLatin1)
            row.Fault("id", $"it must be at most {Request.MaxIdLength} characters of the Latin alphabet");
        var validity = _validities[row.Choice("validity", _validities.Keys) ?? "day"];
        if (row.Has("expiry") && validity != Validity.Dated)
            row.Fault("validity", "an order with an expiry needs the validity gtd");

        string instrument = row.Code("isin", Request.MaxIdLength) ?? "";
        bool isIsin = Isin.FindFault(instrument.ToUpperInvariant()) is null;
        return new OrderLine(
            row.Cell("id"),
            isIsin ? instrument.ToUpperInvariant() : instrument,
            _sides[row.Choice("side", _sides.Keys) ?? "buy"],
            row.Number("quantity", isCount: true),
            row.Number("price"),
            validity,
            row.DateAndTime("expiry")
        );
    }
}
