using HiMtf.Fix.Values;
using HiMtf.Gateway.Csv;
using HiMtf.Gateway.Input;
using HiMtf.Market.Calendar;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>One line of a file of orders. What is missing or out of range is for the venue's checks to name.</summary>
/// <param name="Id">Its ClOrdID.</param>
/// <param name="Instrument">An ISIN, or a symbol.</param>
/// <param name="Side">Buy or sell.</param>
/// <param name="Quantity">As written.</param>
/// <param name="Price">As written.</param>
/// <param name="Validity">Day if none is given.</param>
/// <param name="Expiry">In Rome time. A share uses its date.</param>
internal sealed record OrderLine(
    string Id,
    string Instrument,
    Side Side,
    decimal? Quantity,
    decimal? Price,
    Validity Validity,
    DateTime? Expiry
)
{
    public QuickFix.Message ToMessage()
    {
        var message = Harness.Orders.Limit(Id, Instrument, (char)Side, Quantity ?? 0, Price ?? 0);
        message.SetField(new QuickFix.Fields.TimeInForce((char)Validity));
        if (Price is null)
            message.RemoveField(Tag.Price);
        if (Isin.FindFault(Instrument) is not null)
            message.RemoveField(Tag.SecurityIDSource);
        if (Validity == Validity.Dated && Expiry is { } expiry)
            Harness
                .Orders.Until(message, DateOnly.FromDateTime(expiry))
                .SetField(new QuickFix.Fields.ExpireTime(RomeTime.ToUtc(RomeTime.ToUs(expiry))));
        return message;
    }
}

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
        if (row.Cell("id").Length > Request.MaxIdLength || row.Cell("id").Any(c => char.IsControl(c) || c > 'ÿ'))
            row.Fault("id", $"it must be at most {Request.MaxIdLength} characters of the Latin alphabet");
        var validity = _validities[row.Choice("validity", _validities.Keys) ?? "day"];
        if (row.Has("expiry") && validity != Validity.Dated)
            row.Fault("validity", "an order with an expiry needs the validity gtd");

        string instrument = row.Code("isin", Request.MaxIdLength) ?? "";
        return new OrderLine(
            row.Cell("id"),
            Isin.FindFault(instrument.ToUpperInvariant()) is null ? instrument.ToUpperInvariant() : instrument,
            _sides[row.Choice("side", _sides.Keys) ?? "buy"],
            row.Number("quantity", isCount: true),
            row.Number("price"),
            validity,
            row.DateAndTime("expiry")
        );
    }
}
