using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Recovery;

/// <summary>
/// Rebuilds the venue from its data folder, by applying what was recorded. It decides nothing and writes nothing.
/// </summary>
internal static class Restart
{
    public static VenueState Recover(IFolder folder, out JournalEnd end)
    {
        long snapshot = Snapshots.Latest(folder);
        end = JournalCheck.FindEnd(folder, snapshot);
        var state = Snapshots.Load(folder, snapshot);
        try
        {
            CatchUp(state, folder, end.Position);
            return state;
        }
        catch
        {
            state.Dispose();
            throw;
        }
    }

    /// <summary>A crash or a restore is no approval of what the files now say.</summary>
    /// <returns>The rulebook to come back on; or null if the files are to be applied.</returns>
    public static Rulebook? FindRulebookToKeep(VenueState state, IFolder folder, bool isTakeover = false)
    {
        bool followsStop = state.IsStopped && !isTakeover && !Backup.IsMarked(folder);

        // A repair that has lost the very first batch leaves a rulebook with nothing in it.
        return !followsStop && state.Market.LatestRulebook is { Members.Length: > 0 } last ? last : null;
    }

    /// <summary>Checks the files that a start would read, without the memory that their state would take.</summary>
    public static void CheckFiles(IFolder folder)
    {
        long snapshot = Snapshots.Latest(folder);
        JournalCheck.FindEnd(folder, snapshot);
        if (snapshot > 0)
            SnapshotFile.Check(folder, snapshot);
    }

    public static void CatchUp(VenueState state, IFolder folder, long position)
    {
        using var reader = new JournalReader(folder);
        state.Market.RiskLedger.PutsOffCounts = true;
        while (state.Position < position)
        {
            var frame = reader.Read(state.Position);
            try
            {
                state.Apply(frame);
            }
            catch (Exception e) when (e is not (OutOfMemoryException or IOException))
            {
                throw reader.Damaged(frame.Position, $"the frame's records make no sense ({e.Message})");
            }
        }

        state.Market.RiskLedger.PutsOffCounts = false;
        state.Market.RiskLedger.CatchUpCounts();
    }
}
