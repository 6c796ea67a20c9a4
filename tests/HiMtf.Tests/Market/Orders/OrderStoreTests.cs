using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

public class OrderStoreTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void A_finished_order_reads_the_same_once_packed_and_after_a_snapshot()
    {
        using var store = new OrderStore();
        List<Order> orders = [];
        for (long id = 1; orders.Count < 5_000; id += 1 + (_random.Next(4) == 0 ? Number(40) : 0))
        {
            orders.Add(AnyOrder(id) with { Handle = orders.Count + 1 });
            store.Add(orders[^1]);
            store.PackFinished();
        }

        using var snapshot = new MemoryStream();
        store.Save(snapshot);
        snapshot.Position = 0;
        using var loaded = new OrderStore();
        loaded.Load(snapshot);
        foreach (var order in orders)
        {
            Assert.Equal(order, store[store.Find(order.Id)]);
            Assert.Equal(order, loaded.Read(loaded.Find(order.Id)));
        }
    }

    [Fact]
    public void A_change_to_a_finished_order_is_kept()
    {
        using var store = new OrderStore();
        int handle = store.Add(AnyOrder(1) with { Status = OrderStatus.Filled });
        store.PackFinished();

        store[handle].Status = OrderStatus.Cancelled;
        store.PackFinished();
        store.Add(AnyOrder(2));

        Assert.Equal((1, OrderStatus.Cancelled), (store[handle].Id, store[handle].Status));
    }

    [Fact]
    public void Trades_read_the_same_once_packed_and_after_a_snapshot()
    {
        using var store = new TradeStore();
        var trades = Enumerable.Range(0, 5_000).Select(AnyTrade).ToList();
        trades.ForEach(trade => store.Add() = trade);
        trades[0] = trades[0] with { IsCancelled = true };
        store[0] = trades[0];

        using var snapshot = new MemoryStream();
        store.Save(snapshot);
        snapshot.Position = 0;
        using var loaded = new TradeStore();
        loaded.Load(snapshot);
        Assert.Equal(trades, Enumerable.Range(0, store.Count).Select(index => store[index]));
        Assert.Equal(trades, Enumerable.Range(0, loaded.Count).Select(index => loaded[index]));
    }

    private long Number(int maxBits) => _random.NextInt64(1L << _random.Next(maxBits + 1));

    private Price AnyPrice() => new(_random.Next(2) == 0 ? Number(56) : Number(36) * 1_000_000);

    private T Any<T>(params T[] values) => values[_random.Next(values.Length)];

    private Order AnyOrder(long id)
    {
        var order = new Order
        {
            Id = id,
            Price = AnyPrice(),
            Quantity = Number(62),
            Filled = Number(62),
            Expiry = Number(55),
            Instrument = (int)Number(31),
            Name = (int)Number(31),
            Attribution = (int)Number(31),
            Rate = (int)Number(20) - 1,
            Session = (ushort)Number(16),
            Firm = (ushort)Number(16),
            Side = Any(Side.Buy, Side.Sell),
            Type = Any(OrderType.Limit, OrderType.MarketToLimit),
            Validity = Any(Enum.GetValues<Validity>()[1..]),
            Status = Any(Enum.GetValues<OrderStatus>()),
            Segment = Any(Enum.GetValues<Segment>()),
            Flags = Any(OrderFlags.None, OrderFlags.Quote, OrderFlags.Quote | OrderFlags.Reported),
        };
        order.Turnover = Any(order.Price, AnyPrice()) * order.Filled;
        return order;
    }

    // A clock that steps back makes a trade earlier than the first.
    private Trade AnyTrade(int index) =>
        new()
        {
            Id = Number(50),
            Price = AnyPrice(),
            Quantity = Number(62),
            TimeUs = Number(55),
            FirstExecId = Number(50),
            FirstOrder = (int)Number(31),
            SecondOrder = (int)Number(31),
            FirstAttribution = (int)Number(31),
            SecondAttribution = (int)Number(31),
            Previous = _random.Next(index + 1),
        };
}
