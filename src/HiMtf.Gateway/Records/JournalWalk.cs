using HiMtf.Engine.Records;
using HiMtf.Engine.Recovery;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Records;

internal delegate void RecordVisitor(in JournalRecord record);

/// <summary>
/// Reads one run of the journal from end to end, keeping only the names that records refer to. The venue may be
/// running.
/// </summary>
internal sealed class JournalWalk(IFolder folder, JournalRun run) : IDisposable
{
    private readonly MarketState _names = new();

    // Who and what today's trades were made under, for each reload that has come after one. Oldest first.
    private readonly List<EarlierNames> _earlierNames = [];
    private long _lastTradeId;

    private long _framePosition;

    /// <summary>A record is written over several walks if only some archived segments have been copied back.</summary>
    public bool IsFirst { get; init; } = true;

    public bool IsLast { get; init; } = true;

    /// <summary>Is told each position that the walk reaches.</summary>
    public Action<long>? Reached { get; init; }

    public IFolder Folder => folder;

    public Registry Registry => _names.Registry;

    /// <summary>It has the rulebook and the registry. A visitor that needs more of the market adds it.</summary>
    public MarketState Market => _names;

    /// <summary>That of the oldest snapshot, which knows the names if the start has been archived; else 0.</summary>
    public long SnapshotPosition { get; private set; }

    /// <summary>False if segments are missing between this run and that snapshot.</summary>
    public bool ReachesSnapshot => SnapshotPosition <= run.End;

    /// <summary>A place in the journal that only the record in hand has. Archiving does not change it.</summary>
    public long RecordPosition { get; private set; }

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
        if (EarlierNamesOf(execution) is { } then)
            return (then.Members[execution.Session], then.Listings[execution.Instrument]);

        var listing =
            execution.Instrument == Request.NoInstrument ? null : Registry.Instruments[execution.Instrument].Listing;
        return (MemberOf(Registry.Sessions[execution.Session]), listing);
    }

    /// <summary>The MIC of an execution's segment, if it has one. A cancelled trade keeps that of its fills.</summary>
    public string? MicOf(in Execution execution)
    {
        var settings = EarlierNamesOf(execution)?.Settings ?? _names.Settings;
        return NamesOf(execution).Listing is { } listing ? settings.MicOf(listing.Segment) : null;
    }

    public RecordSheet OpenSheet(TextWriter output, string header) => new(output, IsFirst ? header : null);

    /// <param name="visit">Takes each record.</param>
    /// <param name="whenArchived">Runs before the first record, if the names had to come from a snapshot.</param>
    public void Visit(RecordVisitor visit, Action? whenArchived = null)
    {
        bool isArchived = run.Start > 0;
        if (isArchived)
            SnapshotPosition = NumberedFiles.Snapshots.PositionsIn(folder).FirstOrDefault(at => at >= run.Start);

        if (SnapshotPosition > 0)
        {
            SnapshotFile.Load(folder, SnapshotPosition, (stream, format) =>
                Identity = Snapshots.LoadNames(_names, stream, format)
            );
            whenArchived?.Invoke();
        }

        using var reader = new JournalReader(folder);
        Read(reader, run.End, (in record) =>
        {
            if (record.Kind == RecordKind.Stamp)
                Reached?.Invoke(_framePosition);
            TryVisit(visit, Note(record), reader, _framePosition);
            if (isArchived)
                ArchivedUntilUs ??= Stamp.MarketUs;
        });
    }

    /// <summary>Shows the records before <see cref="SnapshotPosition"/>, and takes no names from them.</summary>
    public void PeekUntilSnapshot(RecordVisitor visit)
    {
        using var reader = new JournalReader(folder);
        Read(reader, Math.Min(SnapshotPosition, run.End), visit);
    }

    public void Dispose() => _names.Dispose();

    // A firm keeps the spelling under which it was first listed.
    private static Membership MemberOf(MemberSession session) =>
        session.Membership.Firm == session.Firm.Name
            ? session.Membership
            : session.Membership with
            {
                Firm = session.Firm.Name,
            };

    private EarlierNames? EarlierNamesOf(in Execution execution)
    {
        if (execution.Type != ExecType.TradeCancelled)
            return null;
        long tradeId = execution.TradeId;
        return _earlierNames.Find(names => tradeId <= names.LastTradeId);
    }

    private void Read(JournalReader reader, long end, RecordVisitor visit)
    {
        var joiner = new RecordJoiner();
        var unpacker = new RecordUnpacker();
        _framePosition = run.Start;
        while (_framePosition < end)
        {
            var frame = reader.Read(_framePosition);
            RecordPosition = _framePosition;
            var cursor = new RecordCursor(frame.Payload, unpacker);
            for (int start = 0; cursor.MoveNext(); start = cursor.Offset)
            {
                if (joiner.TryJoin(cursor.Current, out var record))
                    visit(record);
                RecordPosition += Math.Max(0, cursor.Offset - start - JournalRecord.HeaderLength);
            }

            _framePosition = frame.End;
        }
    }

    // One record that cannot be written must not keep all later ones from a regulator.
    private void TryVisit(RecordVisitor visit, in JournalRecord record, JournalReader reader, long position)
    {
        const int MaxFaults = 100;
        try
        {
            visit(record);
        }
        catch (Exception e) when (e is not (OutOfMemoryException or IOException))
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
            _lastTradeId = Math.Max(_lastTradeId, record.Execution.TradeId);
        else if (record.Outcome == OutcomeKind.DayStarted)
            _earlierNames.Clear();
        else if (record.Outcome is OutcomeKind.RulebookAdopted or OutcomeKind.RulebookEdited)
            Adopt(record);
        return record;
    }

    private void Adopt(in JournalRecord rulebook)
    {
        if (_lastTradeId > (_earlierNames.LastOrDefault()?.LastTradeId ?? 0))
        {
            var listings = Registry.Instruments.ConvertAll(instrument => instrument.Listing);
            var members = Registry.Sessions.ConvertAll(MemberOf);
            _earlierNames.Add(new EarlierNames(_lastTradeId, members, listings, _names.Settings));
        }

        _names.Apply(rulebook.Outcome, rulebook.Body);
    }

    private sealed record EarlierNames(
        long LastTradeId,
        List<Membership> Members,
        List<Listing> Listings,
        MarketSettings Settings
    );
}
