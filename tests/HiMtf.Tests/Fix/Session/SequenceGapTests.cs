using HiMtf.Fix.Session;

namespace HiMtf.Tests;

public sealed class SequenceGapTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public SequenceGapTests() => _member = _venue.LogOn("MEMBER2");

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Nothing_of_a_dead_connection_is_applied_to_the_next()
    {
        _member.NextSeqNum = 3;
        _member.Order(Protected, Buy, 1, 99).Are("35=2|7=2");
        _member.Drop();
        _member.Connect().LogOn().Are("35=A", "35=2|7=2|16=0");
        Assert.Empty(_member.Ask("4", "36=3|123=Y|", seqNum: 2, header: $"43=Y|122={_member.Now}|"));
    }

    [Fact]
    public void Nothing_executes_past_a_gap_and_what_is_held_is_bounded()
    {
        _member.NextSeqNum = 3;
        for (int i = 0; i < HeldMessages.MaxCount + 500; i++)
            _member.Send("D", _member.OrderFields(Protected, Buy, 1, 99));
        _member.Read().Are("35=2|7=2");
        Assert.Equal(HeldMessages.MaxCount, _member.Ask("0", seqNum: 2).Count(message => message[150] == "0"));
        _member.Ask("0").Are($"35=2|7={HeldMessages.MaxCount + 3}");
    }
}
