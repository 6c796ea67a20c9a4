using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>What narrows a request to some of its session's orders, besides their instrument and side.</summary>
/// <param name="client">See <see cref="Request.Client"/>. Empty for any.</param>
/// <param name="account">Empty for any.</param>
internal readonly ref struct OrderCriteria(ReadOnlySpan<byte> client, ReadOnlySpan<byte> account, Segment? segment)
{
    private readonly ReadOnlySpan<byte> _client = client;
    private readonly ReadOnlySpan<byte> _account = account;

    /// <summary>For a request about one order, which only a hub's client narrows.</summary>
    public static OrderCriteria OfClient(in Request request, ReadOnlySpan<byte> text) =>
        new(request.Client.In(text), account: default, segment: null);

    /// <summary>For a request about many.</summary>
    public static OrderCriteria Of(in Request request, ReadOnlySpan<byte> text, MarketState state) =>
        new(request.Client.In(text), state.Risk.Lookup.FindAccount(request.Attribution.In(text)), request.Segment);

    /// <summary>Formats 1 and 2 have none, and so an empty record.</summary>
    public static OrderCriteria Read(ReadOnlySpan<byte> record)
    {
        if (record.IsEmpty)
            return default;
        var reader = new RecordReader(record);
        return new(reader.ReadText(), reader.ReadText(), reader.Rest.IsEmpty ? null : reader.Read<Segment>());
    }

    public void Write(ref RecordWriter record)
    {
        record.WriteText(_client);
        record.WriteText(_account);
        if (segment is { } named)
            record.Write(named);
    }

    public bool Match(in Order order, MarketState state)
    {
        bool isOfClient = _client.IsEmpty || state.Ids.TextOf(order.Attribution).StartsWith(_client);
        bool isOfAccount = _account.IsEmpty || state.AccountOf(order).SequenceEqual(_account);
        return isOfClient && isOfAccount && (segment is null || segment == order.Segment);
    }
}
