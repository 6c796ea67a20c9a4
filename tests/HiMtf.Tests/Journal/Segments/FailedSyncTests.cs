using HiMtf.Engine.Recovery;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>On the simulated disk, whose failed sync leaves the cache clean as Linux's does.</summary>
public class FailedSyncTests
{
    public static MatrixTheoryData<bool, bool> WaysOfWriting => new([false, true], [false, true]);

    [Theory]
    [MemberData(nameof(WaysOfWriting))]
    public void What_a_start_adopts_after_a_failed_sync_is_on_the_disk(bool isDirect, bool preparesSpace)
    {
        // Every sync in turn fails, those of a new segment and its folder too. So may one of the next start's.
        for (int failing = 1; failing <= 40; failing++)
        {
            using var venue = new TestVenue(start: false) { SegmentBytes = 2_000, PreparesSpace = preparesSpace };
            venue.Disk.HasDirectWrites = isDirect;
            venue.Start();
            var member = venue.LogOn("MEMBER2");
            FailSync(venue.Disk, failing);

            // A sync of zeros alone may fail with no harm done.
            var failure = Record.Exception(() => Trade(member, 100));
            Assert.True(failure is IOException || (failure is null && preparesSpace));
            if (failing % 4 > 0)
            {
                FailSync(venue.Disk, failing % 4);
                Assert.True(Record.Exception(() => venue.Crash()) is null or IOException);
            }

            venue.Crash();
            member.Connect().LogOn("141=Y|");
            string lastOrderId = member.Order(Protected, Buy, 1, 99)[0][37];
            venue.Disk.Remount();
            using var state = Restart.Recover(venue.Disk, out _);
            Assert.Equal(lastOrderId, $"{state.Market.Counters.LastOrderId}");
            Verifier.Run(venue.Disk);
        }
    }

    [Fact]
    public void A_start_writes_again_only_what_follows_the_last_sync_that_is_known()
    {
        var disk = new SimDisk();
        using var writer = new SegmentWriter(disk, default, Durability.Disk, 1_000);
        Append(writer, frames: 50);
        Assert.Equal(100, JournalCheck.FindEnd(disk, 0).UnprovenBytes);
        writer.Finish();
        Assert.Equal(0, JournalCheck.FindEnd(disk, 0).UnprovenBytes);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_sync_that_failed_is_not_tried_again(bool isDirect)
    {
        var disk = new SimDisk { HasDirectWrites = isDirect };
        using var writer = new SegmentWriter(disk, default, Durability.Disk, 1_000);
        FailSync(disk, 1);
        Assert.Throws<IOException>(() => Append(writer, frames: 1));
        Assert.Throws<IOException>(writer.Commit);
        Assert.Throws<IOException>(writer.Finish);
        Assert.Equal(0, writer.CommittedPosition);
    }

    [Fact]
    public void An_orderly_stop_stores_a_segment_whose_failure_only_the_snapshot_process_saw()
    {
        var disk = new SimDisk();
        using var writer = new SegmentWriter(disk, default, Durability.Os, 1_000);
        Append(writer, frames: 35);
        disk.FailsSync = () => true;
        Assert.Throws<IOException>(() => SegmentSync.SyncSealed(disk, 0, 3_000));
        disk.FailsSync = null;

        writer.Finish();
        disk.LosePower(new Random(1));
        Assert.Equal(3_500, JournalCheck.FindEnd(disk, 0).Position);
    }

    [Theory]
    [MemberData(nameof(WaysOfWriting))]
    public void Power_may_fail_at_any_change_and_the_folder_opens_with_all_that_was_committed(
        bool isDirect,
        bool preparesSpace
    )
    {
        for (int seed = 0; seed < 600; seed++)
        {
            int changesLeft = seed / 6;
            var disk = new SimDisk
            {
                BeforeChange = _ => DiskFault.ThrowIf(changesLeft-- <= 0),
                HasDirectWrites = isDirect,
            };
            Action<Action> background = preparesSpace ? job => job() : null;
            SegmentWriter writer = null;
            Assert.Throws<IOException>(() =>
            {
                for (int run = 0; run < 100; run++)
                {
                    writer = new SegmentWriter(disk, JournalCheck.FindEnd(disk, 0), Durability.Disk, 300, background);
                    Append(writer, frames: 5);
                    writer.Finish();
                }
            });
            disk.LosePower(new Random(seed));
            Assert.InRange(JournalCheck.FindEnd(disk, 0).Position - (writer?.CommittedPosition ?? 0), 0, 100);
        }
    }

    private static void FailSync(SimDisk disk, int number) => disk.FailsSync = () => --number == 0;

    private static void Trade(TestMember member, int orders)
    {
        for (int i = 0; i < orders; i++)
            member.Order(Protected, Buy, 1, 99);
    }

    private static void Append(SegmentWriter writer, int frames)
    {
        for (int i = 0; i < frames; i++)
        {
            byte[] frame = [.. Enumerable.Repeat((byte)7, 100)];
            Frame.WriteHeader(frame, writer.Position, FrameFlags.EndsBatch);
            writer.Append(frame);
            writer.Commit();
        }
    }
}
