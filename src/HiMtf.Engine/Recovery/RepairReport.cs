using System.Globalization;
using System.Text.RegularExpressions;
using HiMtf.Journal.Storage;
using HiMtf.Market.Outcomes;

namespace HiMtf.Engine.Recovery;

/// <summary>Tells an operator what a repair does to a folder, and what it costs.</summary>
internal static partial class RepairReport
{
    private const long IdStep = 1_000_000_000;

    // No record gives out an id in fewer bytes.
    private const long MinBytesPerId = 16;

    // The newest segment may have been of the greatest size allowed, and have gone without trace.
    private const long MaxUntracedBytes = 4_096L << 20;

    /// <summary>The name keeps the id, which a later repair must pass even if the journal has lost it.</summary>
    public static string FileNameOf(long lastId) => string.Create(CultureInfo.InvariantCulture, $"repair-{lastId}.txt");

    /// <returns>An id above all that members may have seen; or 0 if nothing is lost.</returns>
    public static long Write(IFolder folder, RepairPlan plan, Action<string> writeLine)
    {
        foreach (string name in plan.BadSnapshots.Select(NumberedFiles.Snapshots.NameOf))
            writeLine($"{folder.PathOf(name)} is damaged, and is set aside.");
        foreach (var segment in plan.SegmentsToMend)
            writeLine($"{folder.PathOf(segment.Name)} is damaged outside its batches, and is mended.");
        if (plan.OldSegments.Count > 0)
            DescribeOldSegments(folder, plan, writeLine);
        if (plan.CutsJournal)
            return DescribeCut(folder, plan, writeLine);
        writeLine("No order, trade or sequence number is lost.");
        return 0;
    }

    private static void DescribeOldSegments(IFolder folder, RepairPlan plan, Action<string> writeLine)
    {
        writeLine(
            $"The journal is damaged or missing at position {plan.OldSegments[^1].SoundEnd}, "
                + "which a snapshot covers. These segments are set aside, so exports and resends no longer reach them:"
        );
        plan.OldSegments.ForEach(segment => writeLine($"  {folder.PathOf(segment.Name)}"));
        foreach (var ledger in plan.State.Ledgers.Where(ledger => ledger.Numbers.Delivered < ledger.Numbers.Reports))
        {
            string compId = plan.State.Market.Registry.Sessions[ledger.Numbers.Session].Membership.CompId;
            if (ledger.Bookmarks[ledger.BookmarkOf(ledger.Numbers.Delivered + 1)].Position < plan.FirstKept)
                writeLine($"  They may hold reports that {compId} has not collected. It will not get those.");
        }
    }

    private static long DescribeCut(IFolder folder, RepairPlan plan, Action<string> writeLine)
    {
        if (plan.End == 0)
            writeLine("Nothing can be kept. If the start of the journal was archived, copy it back and look again.");
        foreach (var segment in plan.LaterSegments)
            writeLine($"{folder.PathOf(segment.Name)} comes after the fault, and is set aside.");

        writeLine($"The last sound batch ends at position {plan.End}. What follows it is lost:");
        var losses = new LossList(plan.State, writeLine);
        long dataEnd = LostFrames.Visit(folder, plan, losses);
        bool hasNewest = plan.Last is not null || plan.LaterSegments.Count > 0;
        bool fallsShortOfMarker = plan.Marker?.SegmentStart >= dataEnd || plan.Marker?.End > dataEnd;
        if (!hasNewest || fallsShortOfMarker)
            writeLine("  The end of the journal is missing, and what it held cannot be listed.");
        losses.ListSequenceNumbers();
        writeLine($"That is at least {losses.Orders} orders and {losses.Trades} trades.");

        long lastId = IdAboveAll(folder, plan.State.Market.Counters, losses);
        writeLine("An order whose fill or cancel is lost is live again, and a lost change is undone.");
        writeLine($"OrderIDs, ExecIDs and trade ids go on above {lastId}, so that none is used twice.");
        writeLine(
            "Members' sequence numbers are ahead of the venue's. Have each log on with ResetSeqNumFlag(141)=Y, or "
                + "first set the numbers that it has reached with POST /api/sessions/{compId}/sequence-numbers."
        );
        return lastId;
    }

    private static long IdAboveAll(IFolder folder, Counters kept, LossList losses)
    {
        var reports = folder.List().Select(name => FileNamePattern().Match(name)).Where(match => match.Success);
        var earlierIds = reports.Select(match => long.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture));
        long[] known = [kept.LastOrderId, kept.LastExecId, kept.LastTradeId, losses.HighestId, .. earlierIds];
        long possible = known.Max() + ((losses.UnreadableBytes + MaxUntracedBytes) / MinBytesPerId);
        return ((possible / IdStep) + 1) * IdStep;
    }

    [GeneratedRegex(@"^repair-([0-9]{1,18})\.txt$")]
    private static partial Regex FileNamePattern();
}
