namespace HiMtf.Gateway;

/// <summary>Which rows of a record are wanted. Null lets all through.</summary>
internal sealed record ExportFilter(DateOnly? From = null, DateOnly? To = null, string? Firm = null, string? Isin = null)
{
    private readonly long _fromUs = From is { } from ? RomeTime.ToUs(from) : long.MinValue;
    private readonly long _untilUs = To is { } to ? RomeTime.ToUs(to.AddDays(1)) : long.MaxValue;

    public bool Allows(long marketUs) => marketUs >= _fromUs && marketUs < _untilUs;

    public bool StartsBefore(long marketUs) => _fromUs < marketUs;

    public bool AllowsFirm(string firm) => Firm is null || Firm.Equals(firm, StringComparison.OrdinalIgnoreCase);

    public bool AllowsIsin(string isin) => Isin is null || Isin.Equals(isin, StringComparison.OrdinalIgnoreCase);
}

internal delegate void RecordVisitor(in JournalRecord record);

/// <summary>Reads the journal from end to end, keeping only the names that records refer to. The venue may be running.</summary>
internal sealed class JournalWalk(IFolder folder) : IDisposable
{
    private readonly MarketState _names = new();

    public IFolder Folder => folder;

    public Roster Roster => _names.Roster;

    /// <summary>The time of the record in hand.</summary>
    public Stamp Stamp { get; private set; }

    /// <summary>The venue's names at the time of the record in hand.</summary>
    public VenueIdentity Identity { get; private set; } = new("", "");

    /// <summary>The market time at which the walk began, if what came before has been archived.</summary>
    public long? ArchivedUntilUs { get; private set; }

    public void Visit(RecordVisitor visit)
    {
        // If the start has been archived, the oldest snapshot knows the names.
        long position = NumberedFiles.Segments.PositionsIn(folder).FirstOrDefault();
        bool isArchived = position > 0;
        long namesAt = isArchived ? NumberedFiles.Snapshots.PositionsIn(folder).FirstOrDefault(snapshot => snapshot >= position) : 0;
        if (namesAt > 0)
            SnapshotFile.Load(folder, namesAt, stream => Identity = Snapshots.LoadNames(_names, stream));

        using var reader = new JournalReader(folder);
        var joiner = new RecordJoiner();
        for (long end = JournalCheck.FindEnd(folder, NumberedFiles.Segments.PositionsIn(folder)[^1]).Position; position < end;)
        {
            var frame = reader.Read(position);
            foreach (var part in new RecordCursor(frame.Payload))
            {
                if (joiner.TryJoin(part, out var record))
                    visit(Note(record));
            }

            ArchivedUntilUs ??= isArchived ? Stamp.MarketUs : null;
            position = frame.End;
        }
    }

    public void Dispose() => _names.Dispose();

    private JournalRecord Note(JournalRecord record)
    {
        if (record.Kind == RecordKind.Stamp)
            Stamp = record.As<Stamp>();
        else if (record.Kind == RecordKind.Started)
            Identity = StoredJson.Unpack<VenueIdentity>(record.Body);
        else if (record.Outcome == OutcomeKind.RulebookAdopted)
            _names.Apply(record.Outcome, record.Body);
        return record;
    }
}
