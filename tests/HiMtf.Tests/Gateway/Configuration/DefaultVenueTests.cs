using HiMtf.Gateway.Configuration;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

public class DefaultVenueTests
{
    [Fact]
    public void The_default_venue_has_the_notice_s_shares_and_every_type_of_certificate()
    {
        var listings = Setup.Load(new Dictionary<string, string>()).Venue.Rulebook.Listings;
        var shares = listings.Where(listing => listing.Segment == Segment.OrderDriven).ToList();
        Assert.Equal(23, shares.Count);
        Assert.Equal(
            ["IT0000220449", "IT0001005229", "IT0001090783"],
            shares.Where(share => share.Bands.On(new(2021, 3, 31)) == 2).Select(share => share.Isin)
        );
        Assert.Equal(
            ["IT0001090783"],
            shares.Where(share => share.Bands.On(new(2021, 4, 1)) == 2).Select(share => share.Isin)
        );
        Assert.Equal(10, listings.Select(listing => listing.Type).OfType<string>().Distinct().Count());
    }
}
