namespace HiMtf.Tests;

/// <summary>A cancel or a replace of an order that has traded.</summary>
public sealed class FilledOrderTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public FilledOrderTests() => _member = _venue.LogOn("MEMBER2");

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_cancel_just_after_the_full_fill_is_too_late()
    {
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 5, 100);
        _member.Send("D", _member.OrderFields(Protected, Buy, 5, 100));
        _member.Cancel("o1", Protected, Buy).Are("150=0", "150=F|11=o1|39=2", "35=9|11=o2|41=o1|39=2|102=0");
    }

    [Fact]
    public void A_replace_counts_what_has_been_filled()
    {
        _member.Order(Protected, Buy, 100, 100);
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 40, 100);
        _member.Replace("o1", Protected, Buy, 100, 99).Are("150=F", "150=5|39=1|14=40|151=60");
        _member.Replace("o2", Protected, Buy, 30, 99).Are("150=5|39=2|38=40|14=40|151=0");
    }
}
