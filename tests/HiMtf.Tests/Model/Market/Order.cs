namespace HiMtf.Tests.Model;

/// <summary>An order, or one side of a quote.</summary>
internal sealed class Order
{
    public const char Day = '0',
        GoodTillCancel = '1',
        ImmediateOrCancel = '3',
        FillOrKill = '4',
        Dated = '6';

    public long Number { get; init; }

    public Session Session { get; init; }

    public Instrument Instrument { get; init; }

    public char Side { get; init; }

    public bool IsQuote { get; init; }

    /// <summary>A side of a quote with the RFE flag.</summary>
    public bool AsksFirst { get; init; }

    public string Id { get; set; }

    /// <summary>A market-to-limit order has none until it rests.</summary>
    public decimal? Price { get; set; }

    public long Quantity { get; set; }

    public long Filled { get; set; }

    public long Leaves { get; set; }

    public char Validity { get; set; } = Day;

    /// <summary>An instant on Hi-Cert, and a date elsewhere.</summary>
    public DateTime? Expiry { get; set; }

    /// <summary>Its place in time priority.</summary>
    public long Arrival { get; set; }

    public bool HasAsked { get; set; }

    public bool ArrivedByReplace { get; set; }

    public decimal? LastPrice { get; set; }

    /// <summary>OrdStatus(39), once it is cancelled or expired.</summary>
    public string EndedAs { get; set; }

    /// <summary>Its cancellation waits for a frozen book to uncross.</summary>
    public bool IsDoomed { get; set; }

    public string Account { get; set; }

    /// <summary>To the euro, from when it arrived.</summary>
    public decimal? Rate { get; set; }

    /// <summary>The most that it could trade at when it arrived. None once it rests in a continuous book.</summary>
    public decimal? HighestPrice { get; set; }

    public bool IsOverridden { get; set; }

    public decimal RiskPrice => HighestPrice ?? Price.Value;

    public Order Copy() => (Order)MemberwiseClone();

    public bool IsBuy => Side == Buy;

    public bool IsLive => Leaves > 0;

    public bool IsImmediate => Validity is ImmediateOrCancel or FillOrKill;

    public string Status =>
        EndedAs
        ?? (
            Leaves == 0 ? "2"
            : Filled > 0 ? "1"
            : "0"
        );

    public Feature Features =>
        (IsQuote ? Feature.Quote : 0)
        | (Price is null ? Feature.MarketToLimit : 0)
        | (Validity == ImmediateOrCancel ? Feature.Ioc : 0)
        | (Validity == FillOrKill ? Feature.Fok : 0);

    /// <summary>Orders of one instrument can be compared by it.</summary>
    public DateTime LastsUntil(DateTime today)
    {
        if (IsImmediate)
            return DateTime.MinValue;
        var close = today + Instrument.Hours.End;
        return Instrument.Kind == Kind.Certificate ? new[] { Expiry ?? close, close }.Min() : Expiry ?? today;
    }

    public bool Accepts(decimal price) => IsBuy ? Price >= price : Price <= price;
}

internal sealed record Trade(long Number, Order First, Order Second, decimal Price, long Quantity)
{
    public bool IsCancelled { get; set; }

    /// <summary>The operator has set the reference price since.</summary>
    public bool IsSuperseded { get; set; }

    public string FirstAccount { get; } = First.Account;

    public string SecondAccount { get; } = Second.Account;
}

internal sealed class Session(Membership terms)
{
    public Membership Terms { get; set; } = terms;

    public string CompId => Terms.CompId;

    public string Firm => Terms.Firm;

    public bool IsAway { get; set; }

    /// <summary>The ClOrdIDs in use, each with its order if it has one.</summary>
    public Dictionary<string, Order> Ids { get; set; } = [];

    /// <summary>The order that each of today's refused cancels and replaces was about.</summary>
    public Dictionary<string, Order> RefusedIds { get; } = [];

    public Order Find(string id) => Ids.GetValueOrDefault(id) ?? RefusedIds.GetValueOrDefault(id);

    /// <summary>What it is to be told in this step.</summary>
    public List<Report> Reports { get; } = [];
}
