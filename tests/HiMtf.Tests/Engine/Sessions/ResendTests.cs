namespace HiMtf.Tests;

public sealed class ResendTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public ResendTests() => _member = _venue.LogOn("MEMBER2");

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_resend_repeats_reports_exactly_and_gap_fills_the_rest()
    {
        var first = _member.Order(Protected, Buy, 1, 99)[0];
        _member.Ask("1", "112=a|");
        var second = _member.Order(Protected, Buy, 1, "99.001")[0];
        _member.Ask("1", "112=b|");
        _venue.Wait(1_000);
        var resent = _member.Ask("2", "7=2|16=5|");
        resent.Are(
            $"35=8|34=2|43=Y|122={first[52]}",
            "35=4|34=3|43=Y|36=4|123=Y",
            $"35=8|34=4|43=Y|122={second[52]}",
            "35=4|34=5|43=Y|36=6|123=Y"
        );
        Assert.Equal(
            [first.Without(9, 10, 52), second.Without(9, 10, 52)],
            [resent[0].Without(9, 10, 43, 52, 122), resent[2].Without(9, 10, 43, 52, 122)]
        );
    }

    [Fact]
    public void A_ResendRequest_is_served_whatever_its_own_number()
    {
        _member.Order(Protected, Buy, 1, 99);
        _member.Ask("2", "7=2|16=2|", seqNum: 1).Are("35=8|34=2|43=Y");
        _member.Ask("2", "7=2|16=2|", seqNum: 9).Are("35=8|34=2|43=Y", "35=2|7=3|16=0");
        _member.Ask("2", "7=2|16=2|", seqNum: 10).Are("35=8|34=2|43=Y");
    }

    [Fact]
    public void A_long_resend_holds_back_only_its_own_session()
    {
        const int Reports = 200_000;
        for (int i = 0; i < Reports; i++)
        {
            _member.Send("D", _member.OrderFields(Protected, Buy, 1, i == 0 ? 100 : 99));
            if (i % 1_000 == 999)
                Skim();
        }

        var other = _venue.LogOn("MEMBER1");
        _member.Send("2", "7=2|16=0|");
        _venue.Settle();
        other.Order(Protected, Sell, 1, 100).Are("150=0", "150=F");
        Assert.InRange(_member.Link.BytesToMember, 1, _member.Link.Capacity);

        var (seqNum, stream) = (2, "");
        for (long mostAllocated = 0; Skim() is { Length: > 0 } bytes; Assert.InRange(mostAllocated, 0, 2 << 20))
        {
            stream += Wire.Text(bytes);
            foreach (var message in Wire.Take(ref stream))
                Assert.Equal(
                    seqNum <= Reports + 1 ? $"34={seqNum++}|43=Y|150=0" : $"34={seqNum++}|150=F",
                    message.Show(34, 43, 150)
                );
            long before = GC.GetAllocatedBytesForCurrentThread();
            _venue.Wait(2);
            mostAllocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(Reports + 3, seqNum);

        byte[] Skim()
        {
            _venue.Wait(2);
            return _member.Link.Read();
        }
    }
}
