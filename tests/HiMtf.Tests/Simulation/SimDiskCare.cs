using HiMtf.Engine.Recovery;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>Makes snapshots on a disk that may be nearly full, and backups, which it restores in the end.</summary>
internal sealed class SimDiskCare(TestVenue venue, Random random)
{
    private SimDisk _backup;

    public void TakeSnapshot()
    {
        var disk = venue.Disk;
        if (disk.CapacityBytes < long.MaxValue || random.Next(3) > 0)
        {
            Snapshots.TakeNext(disk);
            return;
        }

        long usedBefore = disk.UsedBytes;
        disk.CapacityBytes = usedBefore + random.Next(100_000);
        var failure = Record.Exception(() => Snapshots.TakeNext(disk));
        disk.CapacityBytes = long.MaxValue;
        Assert.True(failure is null or IOException, $"{failure}");
        bool isWhole = !disk.List().Any(name => name.EndsWith(".unfinished", StringComparison.Ordinal));
        Assert.True(isWhole, "A snapshot that failed has left its file.");
    }

    public void BackUp()
    {
        _backup = new SimDisk();
        Backup.Copy(venue.Disk, _backup);
    }

    /// <summary>Restores the last backup twice, as venues of their own. Neither may give out an id again.</summary>
    public void CheckRestores(long lastExecId)
    {
        for (int restore = 0; restore < 2 && _backup is not null; restore++)
        {
            using var restored = new TestVenue(start: false);
            foreach (string name in _backup.List())
                FileCopy.CopyStart(_backup, name, restored.Disk, name, long.MaxValue);
            restored.Clock.Advance(TimeSpan.FromMinutes(restore + 1));
            restored.Recover($"{RomeTime.ToLocal(venue.MarketUs):s}");
            var kept = Restart.FindRulebookToKeep(restored.State, restored.Disk);
            var profiles = kept.Members.ToDictionary(
                member => member.CompId,
                member => new SessionProfile(member.CompId)
            );
            Assert.Empty(restored.Await(restored.Control.StartAsync(new VenueConfig(kept, profiles))).Faults);

            var member = restored.Connect(SimProber.CompId);
            member.Validates = false;
            member.LogOn("141=Y|");
            long execId = SimBook.ExecIdOf(
                member.Order(SimConfig.Steady[0], Buy, 1, 10).Last(report => report.Type == "8")
            );
            Assert.True(execId > lastExecId, "A restored venue has used an ExecID again.");
            lastExecId = execId;
        }
    }
}
