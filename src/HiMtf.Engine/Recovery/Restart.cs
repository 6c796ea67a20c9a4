using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Snapshots;
using HiMtf.Journal.Storage;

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
    }
}
