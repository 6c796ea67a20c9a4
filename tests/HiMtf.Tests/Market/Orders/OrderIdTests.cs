using HiMtf.Market.Orders;

namespace HiMtf.Tests;

public sealed class OrderIdTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _one;

    public OrderIdTests()
    {
        _one = _venue.LogOn("MEMBER1");
        _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void An_id_is_free_again_the_next_day_unless_its_order_lives_on()
    {
        _one.Order(Aim, Buy, 500, 3);
        _one.Order(Aim, Buy, 500, 3, "59=6|432=20261020|");
        _one.Replace("o2", Aim, Buy, 1000, 3, "59=6|432=20261020|");
        _venue.MoveTo("2026-10-15T10:00");
        _one.Read().Are("150=C|11=o1");
        Assert.Equal(
            ["OK", "DUPLICATE_ORDER", "DUPLICATE_ORDER"],
            ((string[])["o1", "o2", "o3"]).Select(id =>
                _one.Ask("D", $"11={id}|55={Aim}|54=1|60={_one.Now}|38=500|40=2|44=3|").Code()
            )
        );
        _one.Cancel("o3", Aim, Buy).Are("150=4|41=o3|38=1000");
    }

    [Fact]
    public void Every_id_of_a_large_day_is_found_again()
    {
        using var ids = new IdRegister();
        int[] names =
        [
            .. Enumerable.Range(0, 200_000).Select(i => ids.Add((ushort)(i % 3), Wire.Bytes($"order-{i}"), i)),
        ];
        Assert.All(Enumerable.Range(0, names.Length), i =>
            Assert.Equal(
                (names[i], 0),
                (ids.Find((ushort)(i % 3), Wire.Bytes($"order-{i}")), ids.Find(3, Wire.Bytes($"order-{i}")))
            )
        );
    }
}
