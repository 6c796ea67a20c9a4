namespace HiMtf.Tests;

public sealed class DataFieldTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public DataFieldTests() => _member = _venue.LogOn("MEMBER2");

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData("58=caffè|")]
    [InlineData("354=6|355=caffÃ¨|")]
    [InlineData("354=10|355=a|10=000|b|")]
    public void Bytes_are_bytes_wherever_the_write_is_split(string fields)
    {
        for (int split = 1; split < 170; split++)
        {
            byte[] bytes = Wire.Bytes(
                _member.Compose("D", _member.OrderFields(Protected, Buy, 1, 99, $"1=però|{fields}"))
            );
            _member.Link.Write(bytes.AsSpan(0, Math.Min(split, bytes.Length)));
            _venue.Settle();
            _member.Link.Write(bytes.AsSpan(Math.Min(split, bytes.Length)));
            _member.Read().Are("150=0|1=però");
        }
    }

    [Fact]
    public void A_data_length_that_is_too_long_reads_nothing_past_its_frame()
    {
        _member.Send("D", _member.OrderFields(Protected, Buy, 1, 99, "354=60|355=a|"));
        _member.Ask("1", "112=next|").Are("35=3|371=354", "35=0|112=next");
    }
}
