using HiMtf.Engine.Recovery;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>What archiving may take away, and what a backup must hold.</summary>
public sealed class SegmentRetentionTests : IDisposable
{
    private readonly TestVenue _venue = new(start: false) { SegmentBytes = 8_000 };
    private readonly TestMember _member;

    public SegmentRetentionTests()
    {
        _venue.Start();
        _member = _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Old_segments_can_go_but_not_those_with_reports_that_are_waiting()
    {
        _member.Order(Protected, Buy, 1, 100);
        Fill(takesSnapshot: false);
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 1, 100);
        Fill(takesSnapshot: true);
        var spare = Archive.FindSpare(_venue.Disk, out string heldBy);
        Assert.Equal(
            ("MEMBER1", true),
            (heldBy.Replace("DROPCOPY1", "MEMBER1", StringComparison.Ordinal), spare.Count > 0)
        );
        spare.ForEach(_venue.Disk.Delete);

        _venue.Crash();
        _venue.Connect("DROPCOPY1").LogOn("141=Y|").Are("35=A", "150=0", "150=F");
        _member.Connect().LogOn();
        _member.Ask("2", "7=2|16=3|").Are("35=4|34=2|36=4");
        Assert.NotEqual(0, Verifier.Run(_venue.Disk).From);
    }

    [Fact]
    public void A_session_that_has_been_removed_keeps_no_segment()
    {
        var other = _venue.LogOn("MEMBER1");
        other.Order(Protected, Buy, 1, 99);
        other.LogOut();
        Fill(takesSnapshot: true);
        Assert.Empty(Archive.FindSpare(_venue.Disk, out string heldBy));
        Assert.Equal("DROPCOPY1", heldBy);

        string sessions = string.Join(
            '\n',
            Sample.Venue.Sessions.Split('\n').Where(line => !line.Contains(heldBy, StringComparison.Ordinal))
        );
        Assert.Equal(CommandStatus.Done, _venue.Reload(Sample.Venue with { Sessions = sessions }).Status);
        Assert.NotEmpty(Archive.FindSpare(_venue.Disk, out _));
    }

    [Fact]
    public void A_backup_ends_with_a_whole_batch_though_the_journal_grows_meanwhile()
    {
        Fill(takesSnapshot: true);
        var copy = new SimDisk { BeforeChange = _ => _member.Order(Bull, Buy, 1, 1) };
        long end = Backup.Copy(_venue.Disk, copy);

        Assert.InRange(end, 1, JournalCheck.FindEnd(_venue.Disk, 0).Position - 1);
        string last = copy.List().Last(name => name.EndsWith(".journal", StringComparison.Ordinal));
        Assert.Equal(FileHeader.Length + end - NumberedFiles.Segments.PositionsIn(copy)[^1], copy[last].Count);
        Assert.Equal(NumberedFiles.Snapshots.PositionsIn(_venue.Disk), NumberedFiles.Snapshots.PositionsIn(copy));
        Assert.Equal(end, Verifier.Run(copy).End.Position);
    }

    // Enough traffic to fill a few segments.
    private void Fill(bool takesSnapshot)
    {
        for (int i = 0; i < 45; i++)
            _member.Order(Bull, Buy, 1, 1);
        _member.ConfirmReading();
        if (takesSnapshot)
            Assert.NotEqual(0, Snapshots.TakeNext(_venue.Disk));
    }
}
