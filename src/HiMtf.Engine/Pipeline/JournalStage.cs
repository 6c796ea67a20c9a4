using HiMtf.Engine.Records;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Pipeline;

/// <summary>Writes every frame that is waiting, and then commits them together.</summary>
internal sealed class JournalStage(FrameQueue frames, IJournal journal)
{
    /// <returns>Whether there was anything to write.</returns>
    public bool Poll()
    {
        int count = 0;
        bool isMidBatch = false;
        while ((count < FrameQueue.MaxInFlight || isMidBatch) && frames.ToJournal is { } node)
        {
            isMidBatch = !node.Frame.EndsBatch;
            frames.MarkJournalled(node);
            journal.Append(node.Buffer.AsMemory(0, node.Length));
            count++;
        }

        journal.Commit();
        if (count == 0)
            journal.Prepare();
        return count > 0;
    }
}
