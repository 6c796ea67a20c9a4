using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Recovery;

internal static class MarketTimeHistory
{
    /// <summary>Whether the journal ends in a run whose market time someone had set ahead of the real time.</summary>
    public static bool WasSetAhead(VenueState state, IFolder folder)
    {
        if (state.MarketUs - state.Stamp.RealUs <= RomeTime.UsPerMinute)
            return false;
        if (state.Format > 1)
            return true;

        // Format 1 also ran ahead by itself, after a start with a slow clock. Such a journal began on real time.
        using var reader = new JournalReader(folder);
        long start = NumberedFiles.Segments.PositionsIn(folder)[0];
        if (start == state.Position)
            return true;
        var first = Stamp.Of(Stamp.RecordAtStartOf(reader.Read(start)));
        return Math.Abs(first.MarketUs - first.RealUs) > RomeTime.UsPerMinute;
    }
}
