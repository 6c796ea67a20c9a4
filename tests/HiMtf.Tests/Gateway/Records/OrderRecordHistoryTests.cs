using HiMtf.Engine.Recovery;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>The order record across reloads and archiving.</summary>
public class OrderRecordHistoryTests
{
    // Made up, with valid check digits.
    private const string Lei = "TEST00SAMPLEBANK0158";
    private const string OtherLei = "TEST00SAMPLEBANK0255";

    [Fact]
    public void A_row_has_the_LEI_and_the_MIC_of_its_time()
    {
        using var venue = new TestVenue();
        var member = venue.LogOn("MEMBER1");
        member.Order(Aim, Buy, 500, 3);
        venue.Reload(With("", Lei.ToLowerInvariant()) with { Json = """{ "market": { "aimMic": "TST1" } }""" });
        member.Order(Aim, Buy, 500, 3);
        member.Order(Protected, Buy, 1, 99);
        venue.Reload(With(OtherLei, OtherLei) with { Json = """{ "market": { "hiCertMic": "TST2" } }""" });
        member.Order(Protected, Sell, 1, 101);
        Assert.Equal(
            ["BANK1 BANK1 ", $"{Lei} BANK1 TST1", $"{Lei} BANK1 HCER", $"{OtherLei} BANK1 TST2"],
            Exports.Rows(venue.Disk, "orders", "submitting_entity", "firm", "segment_mic")
        );
    }

    [Fact]
    public void The_security_list_has_the_configured_MIC_and_a_fill_keeps_the_default()
    {
        var files = Sample.Venue with { Json = """{ "market": { "aimMic": "TST1", "hiCertMic": "TST2" } }""" };
        using var venue = new TestVenue(files: files);
        var member = venue.LogOn("MEMBER1");
        Assert.Equal(["HMOD", "TST2", "TST1"], member.Ask("x", "320=a|559=4|")[0].All(207).Distinct());
        member.Order(Protected, Buy, 1, 100);
        Assert.Equal("HCER", member.Order(Protected, Sell, 1, 100)[^1][30]);
    }

    [Theory]
    [InlineData("BANK1", "", "line 2, column 4 (lei): 'BANK1' must be an LEI")]
    [InlineData("TEST00SAMPLEBNAK0158", "", "line 2, column 4 (lei): TEST00SAMPLEBNAK0158 does not match")]
    [InlineData(Lei, OtherLei, $"line 3, column 4 (lei): bank1 has the LEI {Lei} on line 2")]
    public void A_wrong_LEI_is_a_fault_with_its_line(string first, string second, string fault) =>
        Assert.Contains(fault, Assert.Throws<InputException>(With(first, second).Load).Message);

    [Theory]
    [InlineData("hmod")]
    [InlineData("HMODX")]
    public void A_wrong_MIC_is_a_fault(string mic)
    {
        var files = Sample.Venue with { Json = $$"""{ "market": { "bitEqMic": "{{mic}}" } }""" };
        Assert.Contains("four capitals or digits", Assert.Throws<InputException>(files.Load).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Archiving_changes_no_later_row(bool isSnapshotLater)
    {
        using var venue = new TestVenue(start: false) { SegmentBytes = 4096 };
        venue.Start();
        var member = venue.LogOn("MEMBER1");
        member.Order(Lajatico, Buy, 100, 49.4);
        member.Order(Lajatico, Sell, 30, 48.8);
        member.Order(Lajatico, Sell, 5, 49);
        venue.LogOn("SPECIALIST1").Quote(Protected, 99, 101);
        venue.Execute(new SetReferencePrice(Lajatico, 49.6m));
        long start = EndSegment(venue, member);
        if (!isSnapshotLater)
            Snapshots.TakeNext(venue.Disk);

        member.Order(Lajatico, Sell, 10, 48.8);
        member.Cancel("o3", Lajatico, Sell);
        member.Order(Lajatico, Sell, 1, 48.1);
        member.Order(Bull, Buy, 1, 2);
        member.Order(Bull, Sell, 1, 2);
        EndSegment(venue, member);
        Snapshots.TakeNext(venue.Disk);
        venue.MoveTo("2026-10-16T13:00:00");

        string[] columns =
        [
            "event_id",
            "order_id",
            "event",
            "cl_ord_id",
            "validity_date_time",
            "trading_phase",
            "limit_price",
            "indicative_auction_price",
            "indicative_auction_volume",
        ];
        var whole = Exports.Rows(venue.Disk, "orders", columns);
        ArchiveBefore(venue.Disk, start);
        Assert.Equal(whole[5..], Exports.Rows(venue.Disk, "orders", columns));
    }

    [Fact]
    public void A_price_that_needs_an_archived_reference_price_is_left_out()
    {
        using var venue = new TestVenue(start: false) { SegmentBytes = 4096 };
        venue.Start();
        var member = venue.LogOn("MEMBER1");
        member.Order(Lajatico, Buy, 100, 49.4);
        long start = EndSegment(venue, member);
        member.Order(Lajatico, Sell, 30, 48.8);
        member.Order(Protected, Buy, 1, 99);
        venue.Execute(new SetReferencePrice(Lajatico, 49.6m));
        venue.MoveTo("2026-10-15T10:00:00");
        member.Order(Lajatico, Sell, 10, 48.8);
        EndSegment(venue, member);
        Snapshots.TakeNext(venue.Disk);

        ArchiveBefore(venue.Disk, start);
        string[] columns = ["indicative_auction_price", "indicative_auction_volume", "trading_phase"];
        Assert.Equal(
            [" 30 order-entry", "  continuous", "  closed", "49.4 40 order-entry"],
            Exports.Rows(venue.Disk, "orders", columns)
        );
    }

    private static Files With(string memberLei, string dropCopyLei) =>
        Sample.Venue with
        {
            Sessions = $"comp_id,firm,role,lei\nMEMBER1,BANK1,member,{memberLei}\nCOPY,bank1,drop-copy,{dropCopyLei}",
        };

    /// <returns>The position of the next segment.</returns>
    private static long EndSegment(TestVenue venue, TestMember member)
    {
        long last = NumberedFiles.Segments.PositionsIn(venue.Disk)[^1];
        while (NumberedFiles.Segments.PositionsIn(venue.Disk)[^1] == last)
            member.Ask("1", "112=fill|");
        return NumberedFiles.Segments.PositionsIn(venue.Disk)[^1];
    }

    private static void ArchiveBefore(SimDisk disk, long position)
    {
        foreach (long start in NumberedFiles.Segments.PositionsIn(disk).Where(start => start < position))
            disk.Delete(NumberedFiles.Segments.NameOf(start));
    }
}
