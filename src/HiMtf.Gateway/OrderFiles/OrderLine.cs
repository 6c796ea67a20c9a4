using HiMtf.Fix;
using HiMtf.Harness;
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
    public static IReadOnlyDictionary<string, Validity> Validities { get; } =
        new Dictionary<string, Validity>
        {
            ["day"] = Validity.Day,
            ["gtc"] = Validity.GoodTillCancel,
            ["ioc"] = Validity.ImmediateOrCancel,
            ["fok"] = Validity.FillOrKill,
            ["gtd"] = Validity.Dated,
        };

    /// <summary>Empty if it has none.</summary>
    public string Account { get; init; } = "";

    /// <summary>Its place in the file.</summary>
    public int Line { get; init; }

    /// <summary>Its file has no id column.</summary>
    public bool HasMadeId { get; init; }

    public string ValidityName => Validities.First(named => named.Value == Validity).Key;

    public bool NamesIsin => Isin.FindFault(Instrument) is null;

    public QuickFix.Message ToStatusRequest()
    {
        var request = new QuickFix.FIX44.OrderStatusRequest().For(Instrument);
        return request.With(
            new QuickFix.Fields.ClOrdID(Id),
            new QuickFix.Fields.OrdStatusReqID($"{Line}"),
            new QuickFix.Fields.Side((char)Side)
        );
    }

    public QuickFix.Message ToMessage()
    {
        var message = Harness.Orders.Limit(Id, Instrument, (char)Side, Quantity ?? 0, Price ?? 0);
        message.SetField(new QuickFix.Fields.TimeInForce((char)Validity));
        if (Price is null)
            message.RemoveField(Tag.Price);
        if (Account.Length > 0)
            message.SetField(new QuickFix.Fields.Account(Account));
        if (!NamesIsin)
            message.RemoveField(Tag.SecurityIDSource);
        if (Validity == Validity.Dated && Expiry is { } expiry)
        {
            Harness.Orders.Until(message, DateOnly.FromDateTime(expiry));
            message.SetField(new QuickFix.Fields.ExpireTime(RomeTime.ToUtc(RomeTime.ToUs(expiry))));
        }

        return message;
    }
}
