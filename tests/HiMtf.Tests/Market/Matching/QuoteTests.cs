using HiMtf.Market.Commands;

namespace HiMtf.Tests;

public sealed class QuoteTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _specialist;
    private readonly TestMember _one;

    public QuoteTests()
    {
        _specialist = _venue.LogOn("SPECIALIST1");
        _one = _venue.LogOn("MEMBER1");
        _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData(
        "132=99.001|134=1|133=130|135=1|",
        "TICK: bid: 99.001 is off the 0.01 tick; nearest are 99.00 and 99.01"
    )]
    [InlineData(
        "132=70|134=1|133=100|",
        "LOT: offer: the quantity, OfferSize(135), is missing; send a positive multiple of the lot of 1"
    )]
    [InlineData("134=1|", "ORDER_TYPE: bid: a size needs a price")]
    [InlineData("133=100|135=100001|", "MAX_QUANTITY: offer: 100001 is over the maximum quantity of 100000")]
    [InlineData("132=100|134=1|133=100|135=1|", "SPREAD: the bid of 100.00 must be below the offer of 100.00")]
    [InlineData(
        "132=95.99|134=1|133=100|135=1|",
        "SPREAD: 95.99 to 100.00 is more than 4% of the offer; with this offer the lowest bid is 96.00"
    )]
    public void A_bad_quote_is_refused_with_its_reason_and_the_last_one_stays(string fields, string text)
    {
        _specialist.Quote(Protected, 99, 101).Are("35=AI|297=0|117=o1|132=99|133=101");
        _specialist.Ask("S", $"117=bad|55={Protected}|{fields}").Are($"35=AI|117=bad|297=5|58={text}");
        _one.Order(Protected, Buy, 30, 101).Are("150=0", "150=F|31=101");
        _specialist.Read().Are("35=8|150=F|11=o1|54=2|151=70");
    }

    [Fact]
    public void Only_the_instrument_s_specialist_quotes() =>
        Assert.Equal(
            ["NOT_PERMITTED", "NOT_PERMITTED", "UNKNOWN_INSTRUMENT"],
            [
                _one.Quote(Protected, 99, 100).Code(),
                _specialist.Quote(Aim, 3, null).Code(),
                _specialist.Quote("NOTHING", 1, 2).Code(),
            ]
        );

    [Fact]
    public void A_mass_quote_gets_one_answer_that_lists_its_refused_entries()
    {
        string entries =
            $"299=a|55={Protected}|132=99|133=100|299=b|55={Bull}|132=2.001|299=c|55=X|48={Call}|22=4|133=0.004|135=200|";
        _specialist
            .Ask("i", $"117=m|293=10|294=20|296=1|302=s|304=3|295=3|{entries}")
            .Are("35=b|117=m|297=0|302=s|299=b|368=8");
        Assert.Equal((99, null, 0.004m), (_venue.View(Protected).Bid, _venue.View(Bull).Bid, _venue.View(Call).Offer));
        _one.Order(Protected, Buy, 50, 100, "59=3|").Are("150=0", "32=20", "150=4");
        _specialist.Ask("Z", "117=z|298=4|").Are("11=m|150=F", "35=AI|297=4");
        Assert.Equal((null, null), (_venue.View(Protected).Bid, _venue.View(Call).Offer));
        _one.Ask("i", $"117=m|296=1|302=s|304=3|295=3|{entries}").Are("35=b|297=5|368=9");
    }

    [Fact]
    public void The_largest_mass_quote_is_taken_and_a_larger_one_is_not()
    {
        string Entries(int count) =>
            $"117=m|296=1|302=s|304={count}|295={count}|{string.Concat(Enumerable.Range(0, count).Select(i => $"299={i}|55={Protected}|132=99.00{i % 2}|134=1|"))}";
        _specialist.Ask("i", Entries(500)).Are("35=b|297=0|296=1|295=499");
        _specialist.Ask("i", Entries(501)).Are("35=3|371=295");
    }

    [Fact]
    public void The_spread_obligation_can_be_lifted_and_members_are_told()
    {
        Assert.Equal("SPREAD", _specialist.Quote(Protected, 90, 110).Code());
        foreach (string firm in (string[])["SPEC", null])
        {
            _venue.Execute(new DeclareExceptional(firm, true));
            _specialist.Quote(Protected, 90, 110).Are("35=B|148=Exceptional circumstances declared", "297=0");
            _venue.Execute(new DeclareExceptional(firm, false));
            _specialist.Quote(Protected, 90, 110).Are("35=B|148=Exceptional circumstances ended", "297=5");
        }

        _venue.Execute(new SetLimits(Protected, null, Spread: 20));
        Assert.Equal("OK", _specialist.Quote(Protected, 90, 110).Code());
        _venue.Execute(new SetLimits(Protected, null, Spread: SetLimits.FromRulebook));
        _venue.Reload(Sample.OneCertificate(100, quoting: "bid-only"));
        Assert.Equal("OK", _specialist.Quote(Protected, 85, 115).Code());
    }
}
