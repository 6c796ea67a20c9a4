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
    public void Reports_wait_for_a_member_and_survive_its_reset()
    {
        _member.Order(Protected, Buy, 10, 100);
        _member.Drop();
        var other = _venue.LogOn("MEMBER1");
        other.Order(Protected, Sell, 1, 100);
        other.Order(Protected, Sell, 2, 100);
        _venue.Crash();

        var carried = _member.Connect().LogOn("141=Y|");
        carried.Are("35=A|34=1", "34=2|32=1", "34=3|32=2");
        Assert.DoesNotContain(carried, message => (message[43] ?? message[97]) is not null);
        _member.Ask("2", "7=3|16=0|").Are($"34=3|43=Y|32=2|122={carried[2][52]}");
        _member.Drop();
        _member.Connect().LogOn("141=Y|").Are("35=A");
    }

    [Fact]
    public void A_report_that_may_not_have_been_sent_comes_again_as_a_possible_resend()
    {
        _member.Order(Protected, Buy, 1, 99);
        _venue.Wait(100);
        string execId = _member.Order(Protected, Buy, 1, 99)[0][17];
        _venue.Crash();
        _member.Connect().LogOn("141=Y|").Are("35=A", $"34=2|97=Y|11=o2|17={execId}");
    }

    [Fact]
    public void A_report_written_to_a_dead_line_is_not_lost()
    {
        _member.Order(Protected, Buy, 1, 100);
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 1, 100);
        _venue.Wait(1_000);
        _member.Drop();
        _member.Connect().LogOn("141=Y|").Are("35=A", "97=Y|150=F");
    }

    [Fact]
    public void Cancel_on_disconnect_waits_out_its_grace_period()
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Sessions = "comp_id,firm,role,cancel_on_disconnect,disconnect_grace_ms\nMEMBER1,BANK1,member,yes,5000",
            }
        );
        var member = venue.LogOn("MEMBER1");
        member.Order(Protected, Buy, 1, 99);
        member.Drop();
        venue.Wait(4_700);
        member.Connect().LogOn("141=Y|").Are("35=A");
        venue.Wait(10_000);
        Assert.Empty(member.Read());
        venue.Crash();
        venue.Wait(5_000);
        member.Connect().LogOn("141=Y|").Are("35=A", "150=4|11=o1|58=Cancelled on disconnect");
    }

    [Theory]
    [InlineData("write")]
    [InlineData("sync")]
    public void Nothing_is_acknowledged_after_the_disk_fails(string operation)
    {
        _member.Order(Protected, Buy, 1, 99);
        _venue.Disk.BeforeChange = change =>
            _ = change == operation ? throw new IOException("No space left on device") : change;
        Assert.Throws<IOException>(() => _member.Order(Protected, Buy, 1, 99));
        _venue.Venue.PollOutput();
        Assert.Empty(_member.Link.Read());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_torn_tail_is_dropped_at_any_length(bool isPadded)
    {
        _member.Order(Protected, Buy, 1, 99);
        var file = _venue.Disk[LastSegment];
        int whole = EndOffset;
        _member.Order(Protected, Buy, 1, 99);
        for (int kept = file.FindLastIndex(b => b != 0); kept >= whole; kept--)
        {
            file.RemoveRange(kept, file.Count - kept);
            file.AddRange(new byte[isPadded ? 1_000 : 0]);
            using var state = Restart.Recover(_venue.Disk, out var end);
            Assert.Equal(
                (1, Math.Max(0, file.FindLastIndex(b => b != 0) + 1 - whole)),
                (state.Market.Counters.LastOrderId, end.TornBytes)
            );
        }

        file.AddRange(Enumerable.Repeat((byte)7, 5_000));
        _venue.Crash();
        _member.Connect().LogOn().Are("35=A|34=3", "35=2|7=3");
        Assert.Equal(0, Verifier.Run(_venue.Disk).End.TornBytes);
    }

    [Fact]
    public void Damage_at_any_other_byte_stops_the_start_and_changes_nothing()
    {
        Fill(takesSnapshot: true);
        Fill(takesSnapshot: false);
        _ = _venue.Control.StopAsync();
        _venue.Wait(3_000);
        foreach (
            string name in _venue
                .Disk.List()
                .Where(name =>
                    string.CompareOrdinal(name, NumberedFiles.Segments.NameOf(Snapshots.Latest(_venue.Disk))) >= 0
                )
        )
        {
            var file = _venue.Disk[name];
            for (int at = 0; at < file.FindLastIndex(b => b != 0) - 200; at += at < 60 ? 1 : 37)
            {
                file[at] ^= 0x10;
                string before = _venue.Disk.Fingerprint();
                var fault = Assert.Throws<JournalException>(() => Restart.Recover(_venue.Disk, out _));
                Assert.Matches($@"^{name} is damaged at offset \d+", fault.Message);
                Assert.Equal(before, _venue.Disk.Fingerprint());
                file[at] ^= 0x10;
            }
        }
    }

    [Fact]
    public void A_missing_segment_is_named()
    {
        Fill(takesSnapshot: false);
        string second = _venue.Disk.List().ElementAt(1);
        _venue.Disk.Delete(second);
        Assert.StartsWith(
            $"{second} is missing",
            Assert.Throws<JournalException>(() => Restart.Recover(_venue.Disk, out _)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Old_segments_can_go_but_not_those_with_reports_that_are_waiting()
    {
        _member.Order(Protected, Buy, 1, 100);
        Fill(takesSnapshot: false);
        _venue.LogOn("MEMBER1").Order(Protected, Sell, 1, 100);
        _member.Read();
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
        _venue.LogOn("MEMBER1").Order(Protected, Buy, 1, 99);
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
