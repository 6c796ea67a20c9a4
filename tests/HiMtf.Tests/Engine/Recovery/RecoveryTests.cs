using HiMtf.Engine.Recovery;
using HiMtf.Journal.Frames;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

public sealed class RecoveryTests : IDisposable
{
    private readonly TestVenue _venue = new(start: false) { SegmentBytes = 8_000 };
    private readonly TestMember _member;

    public RecoveryTests()
    {
        _venue.Start();
        _member = _venue.LogOn("MEMBER2");
    }

    private string LastSegment => _venue.Disk.List().Last(name => name.EndsWith(".journal", StringComparison.Ordinal));

    // Where the frames of the last segment end, and its padding begins.
    private int EndOffset =>
        JournalCheck.FindEnd(_venue.Disk, 0) is var end
            ? (int)(FileHeader.Length + end.Position - end.SegmentStart)
            : 0;

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_restart_puts_everything_back(bool fromSnapshot)
    {
        _member.Order(Protected, Buy, 10, 100);
        _member.Order(Protected, Buy, 10, 100);
        _member.Replace("o1", Protected, Buy, 11, 100);
        _member.Order(Protected, Buy, 1, 99, "59=6|126=20261014-08:30:00|");
        _venue.Execute(new HaltInstrument(Aim, true));
        Fill(fromSnapshot);

        _venue.Crash("2026-10-14T11:00");
        _venue.Crash("2026-10-14T09:00");
        int logon = _member.Connect().LogOn()[0].SeqNum;
        _member.Ask("2", $"7={logon - 1}|16={logon - 1}|").Are("150=C|11=o4|60=20261014-08:30:00.000");
        _member.Ask("2", "7=2|16=2|").Are("150=0|11=o1|43=Y");
        Assert.Equal("DUPLICATE_ORDER", _member.Ask("D", $"11=o1|55={Protected}|54=1|60={_member.Now}|40=2|").Code());
        Assert.Equal("HALTED", _member.Order(Aim, Buy, 500, 3).Code());
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 15, 100).Are("150=0|60=20261014-09:00:00.000", "150=F", "150=F");
        _member.Read().Are("11=o2|32=10", "11=o3|32=5");
        Assert.InRange(Verifier.Run(_venue.Disk).Requests, 7, 100);
    }

    [Fact]
    public void Recovery_applies_what_was_recorded_and_verify_sees_that_it_is_wrong()
    {
        var file = _venue.Disk[LastSegment];
        int start = EndOffset;
        _member.Order(Protected, Buy, 1, 99);
        byte[] frame = [.. file[start..EndOffset]];
        "44=10"u8.CopyTo(frame.AsSpan(frame.AsSpan().IndexOf("44=99"u8)));
        Frame.Seal(frame, followsCommit: true);
        file.RemoveRange(start, frame.Length);
        file.InsertRange(start, frame);

        Assert.Contains(
            "it has New of o1 (OK, ExecID 1), where they give Rejected of o1 (PRICE_COLLAR",
            Assert.Throws<JournalException>(() => Verifier.Run(_venue.Disk)).Message,
            StringComparison.Ordinal
        );
        _venue.Crash();
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 1, 99).Are("150=0", "150=F|31=99");
    }

    [Fact]
    public void A_restart_takes_only_the_cells_that_were_edited()
    {
        _member.Order(Aim, Buy, 500, 3.2m);
        _member.Order(Aim, Sell, 500, 3.2m);
        _venue.Files = Sample.Venue with
        {
            Instruments = Sample
                .Venue.Instruments.Replace("SAMPLE AIM", "RENAMED", StringComparison.Ordinal)
                .Replace("49.00", "50.00", StringComparison.Ordinal),
        };
        _venue.Crash("2026-10-15T10:00");
        Assert.Equal(
            ("RENAMED", 3.2m, 50m),
            (_venue.View(Aim).Name, _venue.View(Aim).ReferencePrice, _venue.View(Lajatico).ReferencePrice)
        );
    }

    // Enough traffic to fill a few segments.
    private void Fill(bool takesSnapshot)
    {
        for (int i = 0; i < 45; i++)
            _member.Order(Bull, Buy, 1, 1);
        _venue.Wait(100);
        if (takesSnapshot)
            Assert.NotEqual(0, Snapshots.TakeNext(_venue.Disk));
    }
}
