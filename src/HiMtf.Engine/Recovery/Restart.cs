namespace HiMtf.Engine;

/// <summary>Rebuilds the venue from its data folder, by applying what was recorded. It decides nothing and writes nothing.</summary>
internal static class Restart
{
    public static VenueState Recover(IFolder folder, out JournalEnd end)
    {
        var state = new VenueState();
        end = JournalCheck.FindEnd(folder, state.Position);
        CatchUp(state, folder, end.Position);
        return state;
    }

    public static void CatchUp(VenueState state, IFolder folder, long position)
    {
        using var reader = new JournalReader(folder);
        while (state.Position < position)
            state.Apply(reader.Read(state.Position));
    }
}
