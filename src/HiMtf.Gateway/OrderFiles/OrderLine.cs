using HiMtf.Fix;
using HiMtf.Fix.Values;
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
        {
            Harness.Orders.Until(message, DateOnly.FromDateTime(expiry));
            message.SetField(new QuickFix.Fields.ExpireTime(RomeTime.ToUtc(RomeTime.ToUs(expiry))));
        }

        return message;
    }
}
