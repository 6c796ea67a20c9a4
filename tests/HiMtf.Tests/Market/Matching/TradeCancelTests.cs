using HiMtf.Market.Commands;
using HiMtf.Market.Orders;

namespace HiMtf.Tests;

public sealed class TradeCancelTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _one;
    private readonly TestMember _two;

    public TradeCancelTests()
    {
        _venue.LogOn("SPECIALIST1");
        _one = _venue.LogOn("MEMBER1");
        _two = _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData("2026-10-14T12:00")]
    [InlineData("2026-10-14T18:00")]
    public void A_cancelled_trade_is_reported_to_both_sides_and_leaves_no_trace_in_the_prices(string cancelledAt)
    {
        _two.Order(Protected, Sell, 10, 101);
        _two.Order(Protected, Sell, 10, 104);
        var fills = _one.Order(Protected, Buy, 15, 104);
        _venue.MoveTo(cancelledAt);
        _two.Read();
        Assert.Equal(CommandStatus.Done, _venue.Execute(new CancelTrade(2, 100)).Status);
        _one.Read().Are($"150=H|19={fills[2][17]}|527=2|32=5|31=104|14=10|6=101|151=0|39=4");
        _two.Read().Are($"150=H|11=o2|14=0|151={(cancelledAt.EndsWith("12:00", StringComparison.Ordinal) ? 5 : 0)}");
        Assert.Equal(
            [CommandStatus.Refused, CommandStatus.NotFound],
            [_venue.Execute(new CancelTrade(2, 100)).Status, _venue.Execute(new CancelTrade(3, 100)).Status]
        );
        Assert.Equal((1, 10), ActivityOf("BANK1") is var activity ? (activity.Trades, activity.TradeVolume) : default);
        _venue.Crash("2026-10-15T10:00");
        Assert.Equal(101, _venue.View(Protected).ReferencePrice);
    }

    private Activity ActivityOf(string firm) =>
        _venue
            .State.Market.Registry.FindInstrument(Protected)
            .Activities.Items.ToArray()
            .FirstOrDefault(activity => activity.Firm == _venue.State.Market.Registry.FindFirm(firm).Index);
}
