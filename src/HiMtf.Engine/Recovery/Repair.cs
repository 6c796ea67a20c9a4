using System.Text;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Recovery;

/// <summary>Carries out a <see cref="RepairPlan"/>. It deletes nothing, and can be interrupted and run again.</summary>
internal static class Repair
{
    public const string KeptSuffix = ".set-aside";

    private const int ReportBufferLength = 64 * 1024;

    /// <param name="folder">The data folder, which the caller has locked.</param>
    /// <param name="plan">Made under that lock.</param>
    /// <param name="lastId">What <see cref="RepairReport.Write"/> returned.</param>
    /// <param name="readRules">Asked only if the journal keeps no rules of its own.</param>
    public static void Apply(IFolder folder, RepairPlan plan, long lastId, Func<Rulebook> readRules)
    {
        Opening? opening = null;
        if (plan.CutsJournal)
        {
            if (!plan.State.Market.IsConfigured)
                opening = new Opening(readRules(), FirstStamp.Past(folder, plan));
            SaveReport(folder, plan, lastId);

            // A journal that is cut and has not yet skipped its ids would look sound.
            folder.OpenToWrite(JournalCheck.RepairUnderWay).Dispose();
            folder.Sync();
        }

        foreach (long snapshot in plan.BadSnapshots)
            SetAside(folder, NumberedFiles.Snapshots.NameOf(snapshot));
        plan.OldSegments.ForEach(segment => SetAside(folder, segment.Name));
        plan.SegmentsToMend.ForEach(segment => Mend(folder, segment, isLast: segment == plan.Last));
        folder.Sync();
        if (plan.CutsJournal)
            Cut(folder, plan, lastId, opening);
    }

    private static void Cut(IFolder folder, RepairPlan plan, long lastId, Opening? opening)
    {
        plan.LaterSegments.ForEach(segment => SetAside(folder, segment.Name));
        bool losesBytes = plan.Last is { } last && (last.HasMore || last.SoundEnd > plan.End);
        if (losesBytes && !plan.SegmentsToMend.Contains(plan.Last!))
            KeepCopy(folder, plan.Last!.Name);
        folder.Sync();

        // The damage may have come from a failed sync, so none of the last segment is taken to be on the disk.
        var end = new JournalEnd(plan.End, plan.EndSegmentStart, 0, plan.End - plan.EndSegmentStart);
        using (var journal = new SegmentWriter(folder, end, Durability.Disk, long.MaxValue))
        {
            RepairBatch.Append(journal, plan.State, lastId, opening);
            journal.Finish();
        }

        folder.Delete(JournalCheck.RepairUnderWay);
        folder.Sync();
    }

    private static void Mend(IFolder folder, SegmentSurvey segment, bool isLast)
    {
        KeepCopy(folder, segment.Name);
        using var file = folder.OpenToWrite(segment.Name);
        if (!segment.HasHeader)
            FileHeader.Restore(file, SegmentWriter.FileKind, segment.Start);
        if (!isLast)
            file.Truncate(FileHeader.Length + segment.SoundEnd - segment.Start);
        file.Sync();
    }

    private static void SaveReport(IFolder folder, RepairPlan plan, long lastId)
    {
        var text = new StringBuilder();
        const string Unfinished = "repair-report.unfinished";
        using var file = folder.OpenToWrite(Unfinished);
        file.Truncate(0);
        RepairReport.Write(folder, plan, WriteLine);
        Flush();
        file.Sync();
        folder.Rename(Unfinished, RepairReport.FileNameOf(lastId));

        void WriteLine(string line)
        {
            text.AppendLine(line);
            if (text.Length >= ReportBufferLength)
                Flush();
        }

        void Flush()
        {
            file.Write(Encoding.UTF8.GetBytes(text.ToString()), file.Length);
            text.Clear();
        }
    }

    private static void SetAside(IFolder folder, string name) => folder.Rename(name, FreeNameFor(folder, name));

    private static void KeepCopy(IFolder folder, string name) =>
        FileCopy.CopyAndCheck(folder, name, folder, FreeNameFor(folder, name));

    private static string FreeNameFor(IFolder folder, string name)
    {
        var taken = folder.List().ToHashSet();
        string free = name + KeptSuffix;
        for (int number = 2; taken.Contains(free); number++)
            free = $"{name}{KeptSuffix}-{number}";
        return free;
    }
}
