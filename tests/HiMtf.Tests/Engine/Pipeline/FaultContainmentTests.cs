using HiMtf.Engine.Recovery;
using HiMtf.Gateway.History;
using HiMtf.Gateway.Records;
using HiMtf.Market.Orders;

namespace HiMtf.Tests;

/// <summary>No input is known to cause these faults, so each test spoils the state by hand.</summary>
public sealed class FaultContainmentTests : IDisposable
{
    private readonly TestVenue _venue = new();

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_report_that_cannot_be_written_costs_one_message_and_raises_an_alert()
    {
        var member = _venue.LogOn("MEMBER1");
        member.Order(Protected, Buy, 1, 99);
        _venue.State.Market.Orders[1].Expiry = -1;
        member.Ask("H", $"11=o1|55={Protected}|54=1|").Are();
        Assert.StartsWith(
            "session-MEMBER1: MEMBER1 was not sent message 3",
            Assert.Single(_venue.Alerts),
            StringComparison.Ordinal
        );

        member.Order(Protected, Buy, 1, 98).Are("34=4|150=0");
        member.Ask("2", "7=2|16=0|").Are("34=2|150=0", "35=4|34=3|36=4", "34=4|150=0");

        var export = new RecordExport(_venue.Disk, RecordTable.Messages, new ExportFilter());
        using var output = new StringWriter();
        export.Write(output);
        Assert.Contains(".journal at offset", Assert.Single(export.Faults), StringComparison.Ordinal);
        Assert.Contains("44=98|", output.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Market_data_that_cannot_be_written_costs_its_session_and_raises_an_alert()
    {
        var (member, feed) = (_venue.LogOn("MEMBER1"), _venue.LogOn("FEED1"));
        feed.Ask("V", $"262=a|263=1|264=1|265=1|267=1|269=2|146=1|55={Protected}|").Are("35=W");
        member.Order(Protected, Buy, 1, 99);
        member.Order(Protected, Sell, 1, 99);
        _venue.State.Market.Trades.Latest.FirstOrder = int.MaxValue;
        _venue.Wait(200);

        Assert.True(feed.Link.IsClosedByVenue);
        Assert.StartsWith(
            "session-FEED1: FEED1 was disconnected: its market data",
            Assert.Single(_venue.Alerts),
            StringComparison.Ordinal
        );
        member.Order(Protected, Buy, 1, 98).Are("150=0");
    }

    [Fact]
    public void A_query_that_fails_costs_only_its_caller()
    {
        var query = _venue.Control.QueryAsync<int>((_, _) => throw new FormatException("A spoiled view."));
        _venue.Settle();
        Assert.IsType<FormatException>(query.Exception?.InnerException);
        _venue.LogOn("MEMBER1").Order(Protected, Buy, 1, 98).Are("150=0");
    }

    [Fact]
    public void A_broken_invariant_stops_the_venue_before_its_batch_is_committed_and_the_next_start_succeeds()
    {
        var (one, two) = (_venue.LogOn("MEMBER1"), _venue.LogOn("MEMBER2"));
        one.Order(Protected, Buy, 1, 99);
        _venue.State.Market.Orders[1].Status = OrderStatus.Cancelled;
        Assert.Throws<InvalidDataException>(() => two.Order(Protected, Sell, 1, 99));
        Assert.Empty(two.Link.Read());

        _venue.Crash();
        _venue.LogOn("MEMBER2").Order(Protected, Sell, 1, 99).Are("150=0", "150=F");
        Verifier.Run(_venue.Disk);
    }
}
