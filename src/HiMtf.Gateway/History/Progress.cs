using System.IO.Hashing;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Gateway.History;

/// <summary>How far a store has read.</summary>
/// <param name="LastFrame">The position of the last frame that was read.</param>
/// <param name="LastFrameHash">By this, a journal that has been cut back or replaced since is known.</param>
internal sealed record Progress(long Position, long LastFrame, long LastFrameHash, long MarketUs, DateOnly Day)
{
    /// <returns>Null if no segment holds the position.</returns>
    public static long? HashOfFrame(IFolder journal, long position)
    {
        using var reader = new JournalReader(journal) { TakesPaddingAsGap = true };
        return reader.TryRead(position, out var frame) ? (long)XxHash3.HashToUInt64(frame.Payload) : null;
    }

    public bool Matches(IFolder folder)
    {
        if (Position == 0)
            return true;
        try
        {
            // A frame that has been archived cannot have changed.
            return HashOfFrame(folder, LastFrame) is { } hash
                ? hash == LastFrameHash
                : NumberedFiles.Segments.PositionsIn(folder).LastOrDefault() >= Position;
        }
        catch (JournalException e) when (!e.IsLaterFormat)
        {
            return false;
        }
    }
}
