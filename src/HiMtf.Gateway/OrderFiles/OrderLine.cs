using System.Text;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Harness;
using HiMtf.Market.Orders;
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
    /// <summary>Enough for any line as a FIX message.</summary>
    public const int MaxMessageLength = 1024;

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

    /// <summary>Its cells in any further columns of instruments, such as a name beside the ISIN.</summary>
    public string[] AlsoNamed { get; init; } = [];

    /// <summary>Its place in the file.</summary>
    public int Line { get; init; }

    /// <summary>Its file has no id column.</summary>
    public bool HasMadeId { get; init; }

    public string ValidityName => Validities.First(named => named.Value == Validity).Key;

    public bool NamesIsin => Isin.IsValid(Instrument);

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
        var writer = new FixWriter(stackalloc byte[MaxMessageLength]);
        WriteFields(ref writer);
        var message = new QuickFix.FIX44.NewOrderSingle().With(new QuickFix.Fields.TransactTime(DateTime.UtcNow));
        var fields = new FieldCursor(writer.Written);
        while (fields.MoveNext())
            message.SetField(new QuickFix.Fields.StringField(fields.Tag, Encoding.Latin1.GetString(fields.Value)));
        return message;
    }

    /// <summary>What it asks for, as the fields of a NewOrderSingle.</summary>
    public void WriteFields(ref FixWriter writer)
    {
        writer.Add(Tag.ClOrdID, Id);
        writer.Add(Tag.Account, Account);
        writer.Add(Tag.Symbol, Instrument);
        writer.Add(Tag.SecurityID, Instrument);
        if (NamesIsin)
            writer.Add(Tag.SecurityIDSource, FixFields.IsinSource);
        writer.Add(Tag.Side, (char)Side);
        writer.Add(Tag.OrdType, (char)OrderType.Limit);
        writer.Add(Tag.OrderQty, Quantity ?? 0);
        if (Price is { } price)
            writer.Add(Tag.Price, price);
        writer.Add(Tag.TimeInForce, (char)Validity);
        if (Validity == Validity.Dated && Expiry is { } expiry)
        {
            writer.Add(Tag.ExpireDate, DateOnly.FromDateTime(expiry));
            writer.Add(Tag.ExpireTime, RomeTime.ToUtc(RomeTime.ToUs(expiry)));
        }
    }
}
