namespace HiMtf.Tests;

public sealed class SlowReaderTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public SlowReaderTests() => _member = _venue.LogOn("MEMBER2");

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_member_that_never_reads_is_cut_off_and_recovers_by_resend()
    {
        var other = _venue.LogOn("MEMBER1");
        (_member.Link.Capacity, _member.Validates) = (10_000, false);
        for (int i = 0; i < 10_000; i++)
            _member.Send("D", _member.OrderFields(Protected, Buy, 1, 99));
        _venue.Settle();
        _venue.Wait(9_900);
        other.Order(Protected, Sell, 1, 101).Are("150=0");
        Assert.False(_member.Link.IsClosedByVenue);
        _venue.Wait(200);
        Assert.True(_member.Link.IsClosedByVenue);

        _member.Connect().LogOn().Are("35=A|34=10002");
        Assert.Equal(
            Enumerable.Range(1, 10_000).Select(i => $"o{i}"),
            _member.Ask("2", "7=2|16=10001|").Select(report => report[11])
        );
    }

    [Fact]
    public void A_member_that_reads_slowly_gets_a_burst_of_any_size_in_order()
    {
        (_member.Link.Capacity, _member.Validates) = (100_000, false);
        for (int i = 0; i < 12_000; i++)
            _member.Send(
                i % 100 == 0 ? "1" : "D",
                i % 100 == 0 ? "112=a|" : _member.OrderFields(Protected, Buy, 1, 99)
            );
        var answers = _member.Read();
        Assert.Equal(Enumerable.Range(2, 12_000), answers.Select(answer => answer.SeqNum));
        Assert.DoesNotContain(answers, answer => answer[43] is not null);
    }
}
