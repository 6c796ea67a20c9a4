using HiMtf.Engine.Recovery;

namespace HiMtf.Tests;

public sealed class UnknownTagTests : IDisposable
{
    private readonly TestVenue _venue = new(
        files: Sample.Venue with
        {
            Sessions = "comp_id,firm,role,unknown_tags,dialect\nHUB,BANK1,member,ignore,mifid\nSTRICT,BANK2,member,,",
        }
    );

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData("5001=x|")]
    [InlineData("47=A|109=CLIENT|1028=N|")]
    [InlineData("9000=2|9001=a|9001=b|")]
    [InlineData("453=1|448=DESK|447=D|452=76|")]
    [InlineData("1138=10|1089=1|")]
    public void Unknown_tags_and_roles_are_rejected_unless_the_session_ignores_them(string fields)
    {
        _venue.LogOn("STRICT").Order(Protected, Buy, 10, 99, fields).Are("35=3");
        _venue.LogOn("HUB").Order(Protected, Buy, 10, 99, fields).Are("150=0");
        Assert.Equal(1, Verifier.Run(_venue.Disk).Requests);
    }

    [Fact]
    public void They_are_ignored_in_any_message_and_in_the_header()
    {
        var hub = _venue.LogOn("HUB", "141=Y|8013=Y|");
        hub.Ask("1", "112=a|", header: "1128=9|").Are("35=0|112=a");
        hub.Send("1", "112=held|7000=x|", seqNum: 4);
        hub.Ask("0").Are("35=2", "35=0|112=held");
    }

    [Fact]
    public void Known_parties_around_an_unknown_one_are_kept()
    {
        var hub = _venue.LogOn("HUB");
        hub.IsMifid = true;

        var report = hub.Order(
            Protected,
            Buy,
            10,
            99,
            "453=3|448=1|447=P|7001=x|452=3|448=DESK|447=D|452=76|448=2|447=P|452=12|"
        )[0];

        Assert.Equal("453=2", report.Show(453));
        Assert.Equal(["1", "2"], report.All(448));
        Assert.Equal(["3", "12"], report.All(452));
    }

    [Theory]
    [InlineData("1138=5|", 1138)]
    [InlineData("1138=five|", 1138)]
    [InlineData("1100=4|1102=101|", 1100)]
    [InlineData("2362=A|", 2362)]
    public void An_instruction_of_a_later_version_is_still_refused(string fields, int tag) =>
        Assert.Matches($@"^ORDER_TYPE: .*\({tag}\)", _venue.LogOn("HUB").Order(Protected, Buy, 10, 99, fields)[0][58]);

    [Theory]
    [InlineData("5001=x|59=Z|", "371=59|373=5")]
    [InlineData("5001=x|44=98|", "371=44|373=13")]
    [InlineData("5001=x|132=98|", "371=132|373=2")]
    public void Other_faults_are_still_rejected(string fields, string reject) =>
        _venue.LogOn("HUB").Order(Protected, Buy, 10, 99, fields).Are($"35=3|{reject}");
}
