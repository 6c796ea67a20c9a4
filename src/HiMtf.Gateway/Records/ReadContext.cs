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

/// <summary>Turns one kind of record into events. What it remembers between batches, it can save.</summary>
internal interface IEventSource
{
    void Visit(in JournalRecord record);

    void EndBatch() { }

    void Save(Stream stream) { }

    void Load(Stream stream) { }
}

/// <summary>What the record in hand refers to, and where its events go.</summary>
internal sealed class ReadContext(RecordWalk walk, Action<HistoryEvent> take) : IEventSource, IDisposable
{
    // Who and what today's trades were made under, for each reload that has come after one. Oldest first.
    private List<EarlierNames> _earlierNames = [];
    private long _lastTradeId;
    private byte[] _request = [];
    private int _requestLength;

    /// <summary>It has the rulebook, the registry, the day, and each instrument's terms and status.</summary>
    public MarketState Market { get; } = new();

    public Registry Registry => Market.Registry;

    public RecordWalk Walk => walk;

    public VenueIdentity Identity { get; private set; } = new("", "");

    public ExportFilter Filter { get; init; } = new();

    /// <summary>
    /// The records in hand have been read before, and are read again only for what follows from them.
    /// </summary>
    public bool IsSilent { get; set; }

    /// <summary>The last message from a member, which the records in hand may answer.</summary>
    public string LastRequest => MessageText.Of(_request.AsSpan(0, _requestLength));

    public ushort RequestSession { get; private set; }

    /// <summary>Whether a row is worth making.</summary>
    public bool Wants(in Subjects row) => !IsSilent && Filter.Allows(row);

    public void Emit(HistoryEvent happened)
    {
        if (happened is RecordRow row ? Wants(row.Subjects) : !IsSilent)
            take(happened);
    }

    /// <summary>An execution's session and listing. A cancelled trade has those that it was made under.</summary>
    public (Membership Member, Listing? Listing) NamesOf(in Execution execution)
    {
        int index = execution.Instrument;
        var listing = index == Request.NoInstrument ? null : Registry.Instruments[index].Listing;
        if (EarlierNamesOf(execution) is not [var then, ..] since)
            return (MemberOf(execution.Session), listing);

        var firstChange = since.Find(names => names.Listings.ContainsKey(index));
        return (then.Members[execution.Session], firstChange?.Listings[index] ?? listing);
    }

    /// <summary>The MIC of an execution's segment, if it has one. A cancelled trade keeps that of its fills.</summary>
    public string? MicOf(in Execution execution)
    {
        var settings = EarlierNamesOf(execution) is [var then, ..] ? then.Settings : Market.Settings;
        return NamesOf(execution).Listing is { } listing ? settings.MicOf(listing.Segment) : null;
    }

    // A firm keeps the spelling under which it was first listed.
    public Membership MemberOf(ushort index)
    {
        var session = Registry.Sessions[index];
        bool isSpeltSo = session.Membership.Firm == session.Firm.Name;
        return isSpeltSo ? session.Membership : session.Membership with { Firm = session.Firm.Name };
    }

    public void Visit(in JournalRecord record)
    {
        switch (record.Outcome)
        {
            case OutcomeKind.Execution:
                _lastTradeId = Math.Max(_lastTradeId, record.Execution.TradeId);
                break;
            case (OutcomeKind)RecordKind.Received:
                KeepRequest(record);
                break;
            case (OutcomeKind)RecordKind.Started:
                Identity = StoredJson.Unpack<VenueIdentity>(record.Body);
                break;
            case OutcomeKind.DayStarted:
                _earlierNames.Clear();
                Market.SetDay(Market.Day.Rulebook, record.As<DateOnly>());
                Emit(new DayBegun(Market.Day.Date, FollowsOn: true));
                break;
            case OutcomeKind.RulebookAdopted or OutcomeKind.RulebookEdited:
                Adopt(record);
                break;
            case OutcomeKind.TermsChanged or OutcomeKind.TimetablePassed:
                Market.Apply(record.Outcome, record.Body);
                break;
            case OutcomeKind.StatusChanged:
                var status = record.As<TradingStatus>();
                Registry.Instruments[status.Instrument].Status = status;
                break;
        }
    }

    /// <summary>For a journal that lacks its start.</summary>
    public void TakeNamesFromSnapshot(IFolder folder, long position) =>
        SnapshotFile.Load(folder, position, (stream, format) => Identity = Snapshots.LoadNames(Market, stream, format));

    public void Save(Stream stream)
    {
        stream.PutJson(new Saved(Identity, Market.IsConfigured, _earlierNames, _lastTradeId));
        if (Market.IsConfigured)
            NamesSection().Save(stream);
        stream.Put(Market.Counters);
        foreach (var instrument in Registry.Instruments)
        {
            stream.Put(instrument.Terms);
            stream.Put(instrument.Status);
        }
    }

    public void Load(Stream stream)
    {
        (Identity, bool isConfigured, _earlierNames, _lastTradeId) = stream.TakeJson<Saved>();
        if (isConfigured)
            NamesSection().Load(stream, FileHeader.FormatVersion);
        stream.Take(out Market.Counters);
        foreach (var instrument in Registry.Instruments)
        {
            instrument.Terms = stream.Take<InstrumentTerms>();
            instrument.Status = stream.Take<TradingStatus>();
        }
    }

    public void Dispose() => Market.Dispose();

    private SnapshotSection NamesSection() =>
        MarketSnapshot.SectionsOf(Market).Single(section => section.Name == MarketSnapshot.NamesSection);

    private void KeepRequest(in JournalRecord received)
    {
        var message = Received.MessageOf(received);
        if (message.Length > _request.Length)
            _request = new byte[2 * message.Length];
        message.CopyTo(_request);
        (_requestLength, RequestSession) = (message.Length, received.As<Received>().Session);
    }

    /// <returns>For a cancelled trade, what each reload since the trade replaced; otherwise null.</returns>
    private List<EarlierNames>? EarlierNamesOf(in Execution execution) =>
        execution.Type == ExecType.TradeCancelled ? EarlierNamesSince(execution.TradeId) : null;

    private List<EarlierNames> EarlierNamesSince(long tradeId) =>
        _earlierNames.FindAll(names => tradeId <= names.LastTradeId);

    private void Adopt(in JournalRecord rulebook)
    {
        bool isFirst = !Market.IsConfigured;
        if (_lastTradeId > (_earlierNames.LastOrDefault()?.LastTradeId ?? 0))
        {
            var members = Registry.Sessions.ConvertAll(session => MemberOf(session.Index));
            _earlierNames.Add(new EarlierNames(_lastTradeId, members, [], Market.Settings));
        }

        var before = Registry.Instruments.ConvertAll(instrument => instrument.Listing);
        Market.Apply(rulebook.Outcome, rulebook.Body);
        foreach (var (listing, instrument) in before.Zip(Registry.Instruments))
        {
            if (listing != instrument.Listing)
                _earlierNames.LastOrDefault()?.Listings.TryAdd(instrument.Index, listing);
        }

        if (isFirst)
            Emit(new DayBegun(Market.Day.Date, FollowsOn: false));
        Emit(new NamesChanged(Registry));
    }

    /// <param name="Listings">Only those that have changed, by their instruments' indexes.</param>
    private sealed record EarlierNames(
        long LastTradeId,
        List<Membership> Members,
        Dictionary<int, Listing> Listings,
        MarketSettings Settings
    );

    private sealed record Saved(
        VenueIdentity Identity,
        bool IsConfigured,
        List<EarlierNames> EarlierNames,
        long LastTradeId
    );
}
