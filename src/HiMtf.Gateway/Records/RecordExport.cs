using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Records;

/// <summary>Writes one record from all that a data folder has of the journal.</summary>
internal sealed class RecordExport(IFolder folder, ExportFilter filter)
{
    private static readonly Dictionary<string, Action<JournalWalk, ExportFilter, TextWriter>> _writers = new()
    {
        ["orders"] = OrderExport.Write,
        ["trades"] = TradeExport.Write,
        ["otr"] = OtrExport.Write,
        ["messages"] = MessageExport.Write,
        ["audit"] = AuditExport.Write,
    };

    public static IReadOnlyCollection<string> Records => _writers.Keys;

    /// <summary>What the record lacks, though nothing is wrong with the journal.</summary>
    public List<string> Warnings { get; } = [];

    /// <inheritdoc cref="JournalWalk.Faults"/>
    public List<string> Faults { get; } = [];

    public void Write(string record, TextWriter output, Action<long, long>? showProgress = null)
    {
        var runs = JournalRun.In(folder);
        long? lastUs = null;
        foreach (var run in runs)
        {
            using var walk = new JournalWalk(folder, run)
            {
                IsFirst = run == runs[0],
                IsLast = run == runs[^1],
                Reached = position => showProgress?.Invoke(position - runs[0].Start, runs[^1].End - runs[0].Start),
            };
            _writers[record](walk, filter, output);

            WarnOfGap(lastUs, walk.ArchivedUntilUs);
            if (walk.IsLast)
                WarnOfUnknownNames(walk.Registry);
            Faults.AddRange(walk.Faults);
            lastUs = walk.Stamp.MarketUs;
        }
    }

    private void WarnOfGap(long? fromUs, long? untilUs)
    {
        if (untilUs is not { } until || !filter.StartsBefore(until) || (fromUs is { } start && filter.EndsBy(start)))
            return;

        string span = fromUs is { } from ? $"from {RomeTime.ToLocal(from):s} to" : "before";
        Warnings.Add(
            $"The journal {span} {RomeTime.ToLocal(until):s} has been archived, and is not in this record. "
                + "Copy its segments back to include it."
        );
    }

    private void WarnOfUnknownNames(Registry registry)
    {
        if (filter.Firm is not null && registry.FindFirm(filter.Firm) is null)
            Warnings.Add($"--firm: the journal has no firm {filter.Firm}, so the record is empty");
        if (filter.Isin is not null && registry.FindInstrument(filter.Isin.ToUpperInvariant()) is null)
            Warnings.Add($"--instrument: the journal has no instrument {filter.Isin}, so the record is empty");
    }
}
