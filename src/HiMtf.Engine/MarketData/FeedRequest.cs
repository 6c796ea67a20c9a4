using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Values;
using HiMtf.Market.Requests;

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
    public const char Bid = '0',
        Offer = '1',
        Trade = '2',
        TheoreticalPrice = '4';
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

        List<(byte[] Isin, byte[] Symbol)> instruments =
            message.Type == MsgType.MarketDataRequest || !(message.Has(Tag.Symbol) || message.Has(Tag.SecurityID))
                ? []
                : [([], [])];
        HashSet<char> types = [];
        (byte[] Id, bool IsIsin) security = ([], false);
        for (int i = 0; i < message.FieldCount; i++)
        {
            int tag = message.TagAt(i);
            if (tag == Tag.MDEntryType)
                types.Add((char)message.ValueAt(i)[0]);
            if (tag is not (Tag.Symbol or Tag.SecurityID or Tag.SecurityIDSource))
                continue;

            byte[] value = Cut(message.ValueAt(i)).ToArray();
            if (tag == Tag.Symbol && message.Type == MsgType.MarketDataRequest)
            {
                instruments.Add(([], []));
                security = ([], false);
            }

            security =
                tag == Tag.SecurityID ? (value, security.IsIsin)
                : tag == Tag.SecurityIDSource ? (security.Id, value is [(byte)'4'])
                : security;
            if (instruments.Count > 0)
                instruments[^1] = (
                    security.IsIsin ? security.Id : [],
                    tag == Tag.Symbol ? value : instruments[^1].Symbol
                );
        }

        var interest = (Interest)message.Character(Tag.SubscriptionRequestType, (char)Interest.Snapshot);
        return new FeedRequest(
            message.Type,
            Text(message[idTag]),
            interest,
            instruments,
            message.Has(Tag.TradingSessionID) ? Text(message[Tag.TradingSessionID]) : null
        )
        {
            Route = RouteOf(message),
            EntryTypes = string.Concat(types),
            Depth = message.Number(Tag.MarketDepth),
            WantsFullRefresh = message.Number(Tag.MDUpdateType) == 0,
            WantsOrders = message.Character(Tag.AggregatedBook) == 'N',
            ListType = message.Number(Tag.SecurityListRequestType),
        };
    }

    private static byte[] RouteOf(in FixMessage message)
    {
        var route = new FixWriter(stackalloc byte[Request.MaxRouteLength + FixWriter.Slack]);
        Translation.Route.Reverse(message, ref route);
        return route.Written.ToArray();
    }

    private static ReadOnlySpan<byte> Cut(ReadOnlySpan<byte> value) =>
        value[..Math.Min(value.Length, SessionReplies.MaxEchoLength)];

    private static string Text(ReadOnlySpan<byte> value) => System.Text.Encoding.Latin1.GetString(Cut(value));
}
