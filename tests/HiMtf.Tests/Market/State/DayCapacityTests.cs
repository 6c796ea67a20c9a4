using HiMtf.Engine.Recovery;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>Three firms can trade here, so an equal share of the day's 60 ids is 20.</summary>
public sealed class DayCapacityTests : IDisposable
{
    private readonly TestVenue _venue = new(
        files: Sample.Venue with
        {
            Json = """{ "market": { "maxOrdersPerDay": 60 } }""",
        }
    );

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData("MEMBER2", "F", false)]
    [InlineData("MEMBER2", "F", true)]
    [InlineData("FEED1", "F", false)]
    [InlineData("FEED1", "D", false)]
    [InlineData("MEMBER2", "D", false)]
    [InlineData("MEMBER2", "D", true)]
    [InlineData("MEMBER2", "G", false)]
    [InlineData("MEMBER2", "q", false)]
    public void Whatever_one_firm_sends_another_has_its_equal_share(string compId, string type, bool isSuspended)
    {
        _venue.Execute(new SuspendFirm("BANK2", isSuspended));
        var runaway = _venue.LogOn(compId);
        for (int i = 0; i < 100; i++)
        {
            runaway.Send(
                type,
                type switch
                {
                    "F" => $"11=c{i}|41=none|55={Protected}|54=1|60={runaway.Now}|",
                    "q" => $"11=c{i}|530=7|60={runaway.Now}|",
                    _ => runaway.OrderFields(Protected, Buy, 1, 99, type == "G" ? "41=none|" : ""),
                }
            );
        }

        Assert.Equal(100, runaway.Read().Count);
        _venue.Crash();
        var member = _venue.LogOn("MEMBER1");
        Assert.All(Enumerable.Range(0, 20), _ => Assert.Equal("OK", member.Order(Protected, Buy, 1, 98).Code()));
        Verifier.Run(_venue.Disk);
    }

    [Fact]
    public void One_firm_may_use_all_that_is_free_and_can_still_cancel_when_it_is_gone()
    {
        var member = _venue.LogOn("MEMBER1");
        var codes = Enumerable.Range(0, 61).Select(_ => member.Order(Protected, Buy, 1, 98).Code()).ToList();
        Assert.Equal([.. Enumerable.Repeat("OK", 60), "CAPACITY"], codes);
        member.Cancel("o1", Protected, Buy).Are("150=4");
    }
}
