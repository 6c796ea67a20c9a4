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

    // Who and what today's trades were made under, for each reload that has come after one. Oldest first.
    private readonly List<EarlierNames> _earlierNames = [];
    private long _lastTradeId;

    public IFolder Folder => folder;

    public Roster Roster => _names.Roster;

    /// <summary>The time of the record in hand.</summary>
    public Stamp Stamp { get; private set; }

    /// <summary>The venue's names at the time of the record in hand.</summary>
    public VenueIdentity Identity { get; private set; } = new("", "");

    /// <summary>The market time at which the walk began, if what came before has been archived.</summary>
    public long? ArchivedUntilUs { get; private set; }

    /// <summary>The records that could not be written, with their places. It holds the first hundred.</summary>
    public List<string> Faults { get; } = [];

    /// <summary>An execution's session and listing. A cancelled trade has those that it was made under.</summary>
    public (Membership Member, Listing? Listing) NamesOf(in Execution execution)
    {
        long tradeId = execution.TradeId;
        if (execution.Type == ExecType.TradeCancelled && _earlierNames.Find(names => tradeId <= names.LastTradeId) is { } then)
            return (then.Members[execution.Session], then.Listings[execution.Instrument]);

        var listing = execution.Instrument == Request.NoInstrument ? null : Roster.Instruments[execution.Instrument].Listing;
        return (MemberOf(Roster.Sessions[execution.Session]), listing);
    }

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
                    TryVisit(visit, Note(record), reader, position);
            }

            ArchivedUntilUs ??= isArchived ? Stamp.MarketUs : null;
            position = frame.End;
        }
    }

    public void Dispose() => _names.Dispose();

    // A firm keeps the spelling under which it was first listed.
    private static Membership MemberOf(MemberSession session) =>
        session.Membership.Firm == session.Firm.Name ? session.Membership : session.Membership with { Firm = session.Firm.Name };

    // One record that cannot be written must not keep all later ones from a regulator.
    private void TryVisit(RecordVisitor visit, in JournalRecord record, JournalReader reader, long position)
    {
        const int MaxFaults = 100;
        try
        {
            visit(record);
        }
        catch (Exception e) when (e is not (OutOfMemoryException or IOException or CsvHelper.CsvHelperException))
        {
            if (Faults.Count < MaxFaults)
                Faults.Add($"A record in {reader.Locate(position)} could not be written, and is left out: {e.Message}");
        }
    }

    private JournalRecord Note(JournalRecord record)
    {
        if (record.Kind == RecordKind.Stamp)
            Stamp = Stamp.Of(record);
        else if (record.Kind == RecordKind.Started)
            Identity = StoredJson.Unpack<VenueIdentity>(record.Body);
        else if (record.Outcome == OutcomeKind.Execution)
            _lastTradeId = Math.Max(_lastTradeId, record.As<Execution>().TradeId);
        else if (record.Outcome == OutcomeKind.DayStarted)
            _earlierNames.Clear();
        else if (record.Outcome == OutcomeKind.RulebookAdopted)
            Adopt(record);
        return record;
    }

    private void Adopt(in JournalRecord rulebook)
    {
        if (_lastTradeId > (_earlierNames.LastOrDefault()?.LastTradeId ?? 0))
        {
            var listings = Roster.Instruments.ConvertAll(instrument => instrument.Listing);
            _earlierNames.Add(new EarlierNames(_lastTradeId, Roster.Sessions.ConvertAll(MemberOf), listings));
        }

        _names.Apply(rulebook.Outcome, rulebook.Body);
    }

    private sealed record EarlierNames(long LastTradeId, List<Membership> Members, List<Listing> Listings);
}
