using HiMtf.Engine.Recovery;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

public sealed class JournalDamageTests : IDisposable
{
    private readonly TestVenue _venue = new(start: false) { SegmentBytes = 8_000 };
    private readonly TestMember _member;

    public JournalDamageTests()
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
