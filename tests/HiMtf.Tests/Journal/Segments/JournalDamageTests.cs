using HiMtf.Engine.Recovery;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

public sealed class JournalDamageTests : SmallSegmentsFixture
{
    [Theory]
    [InlineData("write")]
    [InlineData("sync")]
    public void Nothing_is_acknowledged_after_the_disk_fails(string operation)
    {
        Trader.Order(Protected, Buy, 1, 99);
        Simulated.Disk.BeforeChange = change =>
            _ = change == operation ? throw new IOException("No space left on device") : change;
        Assert.Throws<IOException>(() => Trader.Order(Protected, Buy, 1, 99));
        Simulated.Venue.PollOutput();
        Assert.Empty(Trader.Link.Read());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_torn_tail_is_dropped_at_any_length(bool isPadded)
    {
        Trader.Order(Protected, Buy, 1, 99);
        var file = Simulated.Disk[LastSegment];
        int whole = EndOffset;
        var marker = Simulated.Disk[NewestMarker.Read(Simulated.Disk).Name];
        byte[] beforeCommit = [.. marker];
        Trader.Order(Protected, Buy, 1, 99);
        marker.Clear();
        marker.AddRange(beforeCommit);
        for (int kept = file.FindLastIndex(b => b != 0); kept >= whole; kept--)
        {
            file.RemoveRange(kept, file.Count - kept);
            file.AddRange(new byte[isPadded ? 1_000 : 0]);
            using var state = Restart.Recover(Simulated.Disk, out var end);
            Assert.Equal(
                (1, Math.Max(0, file.FindLastIndex(b => b != 0) + 1 - whole)),
                (state.Market.Counters.LastOrderId, end.TornBytes)
            );
        }

        file.AddRange(Enumerable.Repeat((byte)7, 5_000));
        Simulated.Crash();
        Trader.Connect().LogOn().Are("35=A|34=3", "35=2|7=3");
        Assert.Equal(0, Verifier.Run(Simulated.Disk).End.TornBytes);
    }

    [Fact]
    public void Damage_at_any_other_byte_stops_the_start_and_changes_nothing()
    {
        Fill(takesSnapshot: true);
        Fill(takesSnapshot: false);
        _ = Simulated.Control.StopAsync();
        Simulated.Wait(3_000);
        foreach (
            string name in Simulated
                .Disk.List()
                .Where(name =>
                    string.CompareOrdinal(name, NumberedFiles.Segments.NameOf(Snapshots.Latest(Simulated.Disk))) >= 0
                )
        )
        {
            var file = Simulated.Disk[name];
            for (int at = 0; at < file.FindLastIndex(b => b != 0) - 200; at += at < 60 ? 1 : 37)
            {
                file[at] ^= 0x10;
                string before = Simulated.Disk.Fingerprint();
                var fault = Assert.Throws<JournalException>(() => Restart.Recover(Simulated.Disk, out _));
                Assert.Matches($@"^{name} is damaged at offset \d+", fault.Message);
                Assert.Equal(before, Simulated.Disk.Fingerprint());
                file[at] ^= 0x10;
            }
        }
    }

    [Fact]
    public void A_missing_segment_is_named()
    {
        Fill(takesSnapshot: false);
        string second = Simulated.Disk.List().ElementAt(1);
        Simulated.Disk.Delete(second);
        Assert.StartsWith(
            $"{second} is missing",
            Assert.Throws<JournalException>(() => Restart.Recover(Simulated.Disk, out _)).Message,
            StringComparison.Ordinal
        );
    }
}
