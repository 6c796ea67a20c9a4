using HiMtf.Gateway.Records;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.State;
using Microsoft.Data.Sqlite;

namespace HiMtf.Gateway.History;

/// <summary>
/// Writes one record: what the history has of it, and then what the journal has beyond that. With no history, it all
/// comes from the journal. Either way the rows are the same.
/// </summary>
internal sealed class RecordExport(IFolder folder, RecordTable table, ExportFilter filter)
{
    private const int MaxFaults = 100;

    private readonly WholeJournal _journal = new(folder);
    private readonly RecordSheet _sheet = new(TextWriter.Null, header: null);

    // The rows before this position have been written.
    private long _written;
    private DateOnly _day;
    private Action<long, long>? _showProgress;

    public static IEnumerable<string> Records => RecordTable.All.Select(each => each.Name);

    /// <summary>What the user should know, though the record is whole.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>What the record lacks. It holds the first hundred.</summary>
    public List<string> Faults { get; } = [];

    /// <param name="showProgress">Is told how much of the journal has been done, and how much there is.</param>
    public void Write(TextWriter output, Action<long, long>? showProgress = null)
    {
        _showProgress = showProgress;
        output.Write(table.Header);
        long end = JournalCheck.FindEnd(folder, NumberedFiles.Segments.PositionsIn(folder)[^1]).Position;
        if (!TryWriteWithStore(output, end))
            WriteFromJournal(output, end, store: null);
        if (table == RecordTable.Otr && !EndsBefore(_day))
            WriteTodaysRatios(output);
    }

    private bool TryWriteWithStore(TextWriter output, long end)
    {
        if (folder is not DiskFolder disk)
            return false;
        try
        {
            using var store = HistoryStore.TryOpen(disk);
            var omissions = store?.ReadOmissions().FindAll(filter.Overlaps) ?? [];
            if (store is null || omissions.Exists(gap => HistoryStore.CanFill(gap, _journal)))
                return false;
            if (table != RecordTable.Messages)
                WriteBlocks(output, store, omissions);
            WriteFromJournal(output, end, store);
            return true;
        }
        catch (Exception e) when (e is SqliteException or InvalidDataException)
        {
            Warnings.Add($"{disk.PathOf(HistoryStore.FileName)} could not be read, so the journal was: {e.Message}");
            if (Database.IsDamage(e))
                HistoryStore.MarkDamaged(disk);
            return false;
        }
    }

    private void WriteBlocks(TextWriter output, HistoryStore store, List<Omission> omissions)
    {
        store.CopyRows(table, filter, output, Reach);
        Reach(store.Progress.Position);
        _day = store.Progress.Day;

        void Reach(long position)
        {
            omissions.FindAll(each => each.From >= _written && each.From < position).ForEach(Note);
            _written = position;
            _showProgress?.Invoke(position, store.Progress.Position);
        }
    }

    /// <param name="store">Lets the reader start near what is wanted, and stop after it.</param>
    private void WriteFromJournal(TextWriter output, long end, HistoryStore? store)
    {
        using var reader = new HistoryReader(_journal, Take, table, filter) { SilentUntil = _written };
        if (_written < end && !IsDone())
        {
            store?.Resume(reader, beforeUs: table == RecordTable.Messages ? filter.FromUs : long.MaxValue);
            long start = reader.Position;
            while (reader.Position < end && !IsDone())
            {
                reader.Step();
                _day = reader.Day ?? _day;
                _showProgress?.Invoke(reader.Position - start, end - start);
            }
        }

        WarnOfUnknownNames(reader.Registry, store);

        bool IsDone() => store is not null && EndsBefore(_day);

        void Take(HistoryEvent happened)
        {
            if (happened is RecordRow row)
                output.Write(_sheet.LineOf(row));
            else if (happened is Omission omission && filter.Overlaps(omission))
                Note(omission);
        }
    }

    private void WriteTodaysRatios(TextWriter output)
    {
        foreach (var row in RatioRow.OfToday(folder).Where(row => filter.Allows(row.Subjects)))
            output.Write(_sheet.LineOf(row));
    }

    private bool EndsBefore(DateOnly day) => filter.To < day;

    private void Note(Omission omission)
    {
        if (Faults.Count < MaxFaults)
            Faults.Add(omission.Text);
    }

    private void WarnOfUnknownNames(Registry registry, HistoryStore? store)
    {
        if (filter.Firm is { } firm && registry.FindFirm(firm) is null && store?.FindFirm(firm) is null)
            Warnings.Add($"--firm: the journal has no firm {firm}, so the record is empty");
        if (
            filter.Isin?.ToUpperInvariant() is { } isin
            && registry.FindInstrument(isin) is null
            && store?.HasInstrument(isin) != true
        )
            Warnings.Add($"--instrument: the journal has no instrument {filter.Isin}, so the record is empty");
    }
}
