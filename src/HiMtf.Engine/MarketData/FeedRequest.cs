using System.Text;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;

namespace HiMtf.Engine.MarketData;

/// <summary>SubscriptionRequestType(263).</summary>
internal enum Interest
{
    Snapshot = '0',
    Subscribe = '1',
    Unsubscribe = '2',
}

/// <summary>The values of MDEntryType(269) that the venue publishes.</summary>
internal static class EntryType
{
    public const char Bid = '0';
    public const char Offer = '1';
    public const char Trade = '2';
    public const char TheoreticalPrice = '4';

    public static bool IsPublished(char type) => type is Bid or Offer or Trade or TheoreticalPrice;
}

/// <summary>A request for market data, copied out of its message so that it can go to the core's thread.</summary>
/// <param name="Type">V, x, e or g.</param>
/// <param name="Id">The member's id for it.</param>
/// <param name="Interest">Once, from now on, or no more.</param>
/// <param name="Instruments">The ISIN and the symbol of each. Either may be empty.</param>
/// <param name="Segment">TradingSessionID(336), if given.</param>
internal sealed record FeedRequest(
    MsgType Type,
    string Id,
    Interest Interest,
    List<(byte[] Isin, byte[] Symbol)> Instruments,
    string? Segment
)
{
    /// <summary>The routing fields of its answers.</summary>
    public byte[] Route { get; init; } = [];

    public string EntryTypes { get; init; } = "";

    /// <summary>The number of levels on each side; 0 for all.</summary>
    public long Depth { get; init; }

    public bool WantsFullRefresh { get; init; }

    public bool WantsOrders { get; init; }

    /// <summary>SecurityListRequestType(559).</summary>
    public long ListType { get; init; }

    /// <summary>What tells one subscription from another. Each client of a hub has ids of its own.</summary>
    public (MsgType Type, string Client, string Id) Key => (Type, Text(Translation.Route.ClientIn(Route)), Id);

    /// <summary>Currency(15), if given.</summary>
    public string? Currency { get; init; }

    /// <summary>It would narrow a list by a field that the venue does not keep.</summary>
    public bool HasOtherCriterion { get; init; }

    /// <summary>Null if the message is no request for market data.</summary>
    public static FeedRequest? From(in FixMessage message)
    {
        int idTag = message.Type switch
        {
            MsgType.MarketDataRequest => Tag.MDReqID,
            MsgType.SecurityListRequest => Tag.SecurityReqID,
            MsgType.SecurityStatusRequest => Tag.SecurityStatusReqID,
            MsgType.TradingSessionStatusRequest => Tag.TradSesReqID,
            _ => 0,
        };
        if (idTag == 0)
            return null;

        var interest = (Interest)message.Character(Tag.SubscriptionRequestType, (char)Interest.Snapshot);
        string? segment = message.Has(Tag.TradingSessionID) ? Text(message[Tag.TradingSessionID]) : null;
        var instruments = InstrumentsOf(message);
        bool describesInstruments = instruments.Count == 0 && Criteria.FindInstrumentField(message) is not null;
        return new FeedRequest(message.Type, Text(message[idTag]), interest, instruments, segment)
        {
            Currency = message.Has(Tag.Currency) ? Text(message[Tag.Currency]) : null,
            HasOtherCriterion = describesInstruments || message.Has(Tag.TradingSessionSubID),
            Route = RouteOf(message),
            EntryTypes = EntryTypesOf(message),
            Depth = message.Number(Tag.MarketDepth),
            WantsFullRefresh = message.Number(Tag.MDUpdateType) == 0,
            WantsOrders = message.Character(Tag.AggregatedBook) == 'N',
            ListType = message.Number(Tag.SecurityListRequestType),
        };
    }

    private static string EntryTypesOf(in FixMessage message)
    {
        HashSet<char> types = [];
        for (int i = 0; i < message.FieldCount; i++)
        {
            if (message.TagAt(i) == Tag.MDEntryType)
                types.Add((char)message.ValueAt(i)[0]);
        }

        return string.Concat(types);
    }

    // A MarketDataRequest has a group of instruments, each of which starts with Symbol(55). The others name one at
    // most.
    private static List<(byte[] Isin, byte[] Symbol)> InstrumentsOf(in FixMessage message)
    {
        if (message.Type != MsgType.MarketDataRequest)
        {
            bool hasSymbol = message.Has(Tag.Symbol) && !Criteria.IsPlaceholder(Tag.Symbol, message[Tag.Symbol]);
            bool namesOne = hasSymbol || message.Has(Tag.SecurityID) || message.Type == MsgType.SecurityStatusRequest;
            return namesOne ? [InstrumentIn(message, 0, message.FieldCount)] : [];
        }

        List<(byte[] Isin, byte[] Symbol)> instruments = [];
        int start = NextSymbol(message, 0);
        while (start < message.FieldCount)
        {
            int end = NextSymbol(message, start + 1);
            instruments.Add(InstrumentIn(message, start, end));
            start = end;
        }

        return instruments;
    }

    private static int NextSymbol(in FixMessage message, int index)
    {
        while (index < message.FieldCount && message.TagAt(index) != Tag.Symbol)
            index++;
        return index;
    }

    private static (byte[] Isin, byte[] Symbol) InstrumentIn(in FixMessage message, int start, int end)
    {
        byte[] symbol = [];
        byte[] securityId = [];
        bool isIsin = false;
        for (int i = start; i < end; i++)
        {
            switch (message.TagAt(i))
            {
                case Tag.Symbol:
                    symbol = Cut(message.ValueAt(i)).ToArray();
                    break;
                case Tag.SecurityID:
                    securityId = Cut(message.ValueAt(i)).ToArray();
                    break;
                case Tag.SecurityIDSource:
                    isIsin = message.ValueAt(i) is [(byte)FixFields.IsinSource];
                    break;
            }
        }

        return (isIsin ? securityId : [], symbol);
    }

    private static byte[] RouteOf(in FixMessage message)
    {
        var route = new FieldWriter(stackalloc byte[Request.MaxRouteLength + FieldWriter.Slack]);
        Translation.Route.Reverse(message, ref route);
        return route.Written.ToArray();
    }

    private static ReadOnlySpan<byte> Cut(ReadOnlySpan<byte> value) =>
        value[..Math.Min(value.Length, SessionReplies.MaxEchoLength)];

    private static string Text(ReadOnlySpan<byte> value) => Encoding.Latin1.GetString(Cut(value));
}
