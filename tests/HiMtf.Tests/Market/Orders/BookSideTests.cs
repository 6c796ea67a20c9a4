using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

public class BookSideTests
{
    [Theory]
    [InlineData('1', "best last")]
    [InlineData('1', "worst last")]
    [InlineData('2', "worst last")]
    [InlineData('2', "random")]
    public void A_deep_book_ranks_its_levels_as_a_sorted_list_does(char side, string order)
    {
        var random = new Random(1);
        long[] prices = [.. Enumerable.Range(1, 5_000).Select(i => 2L * i)];
        if ((side == Buy) == (order == "worst last"))
            Array.Reverse(prices);
        if (order == "random")
            random.Shuffle(prices);

        using var orders = new OrderStore();
        var book = new BookSide((Side)side);
        int[] handles = Array.ConvertAll(prices, price => orders.Add(
                new Order
                {
                    Price = new(price),
                    Quantity = 1,
                    Status = OrderStatus.New,
                }
            ));
        foreach (int handle in handles)
            book.Add(orders, ref orders[handle]);

        random.Shuffle(handles);
        for (int removed = 0; removed < handles.Length; removed++)
        {
            if (removed % 250 == 0)
                AssertHolds(
                    book,
                    [
                        .. handles[removed..]
                            .Select(handle => orders[handle].Price.Units)
                            .OrderBy(price => side == Buy ? -price : price),
                    ],
                    side
                );
            book.Remove(orders, ref orders[handles[removed]]);
        }

        Assert.Equal((0, default), (book.Depth, book.BestPrice));
        book.Dispose();
    }

    private static void AssertHolds(BookSide book, long[] bestFirst, char side)
    {
        Assert.Equal(bestFirst, Enumerable.Range(0, book.Depth).Select(rank => book[rank].Price.Units));
        int worse = side == Buy ? -1 : 1;
        Assert.Equal(Enumerable.Range(0, book.Depth), bestFirst.Select(price => book.RankFrom(new Price(price))));
        Assert.Equal(
            Enumerable.Range(1, book.Depth),
            bestFirst.Select(price => book.RankFrom(new Price(price + worse)))
        );
    }
}
