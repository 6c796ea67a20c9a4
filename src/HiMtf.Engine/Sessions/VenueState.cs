using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;
using HiMtf.Market.Outcomes;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// All that a restart must put back: the market, and each session's numbers. It is the sum of the journal's records.
/// </summary>
internal sealed class VenueState : IDisposable
{
    private readonly RecordJoiner _joiner = new();
    private readonly RecordUnpacker _unpacker = new();

    public MarketState Market { get; } = new(Attribution.AccountIn);

    public List<SessionLedger> Ledgers { get; } = [];

    /// <summary>Null until the first start.</summary>
    public VenueIdentity? Identity { get; set; }

    /// <summary>The latest, oldest first.</summary>
    public List<AuditEntry> Audit { get; } = [];

    /// <summary>The latest, oldest first.</summary>
    public List<AlertEntry> Alerts { get; } = [];

    /// <summary>The last run was stopped in good order.</summary>
    public bool IsStopped { get; set; }

    /// <summary>The end of the last frame applied from the journal.</summary>
    public long Position { get; set; }

    /// <summary>The last time in the frames applied.</summary>
    public Stamp Stamp { get; set; }

    public long MarketUs => Stamp.MarketUs;

    /// <summary>The format in which the last frame applied was decided.</summary>
    public int Format { get; set; } = FileHeader.FormatVersion;

    public SessionLedger LedgerOf(ushort session) => session < Ledgers.Count ? Ledgers[session] : AddLedgers(session);

    public void Apply(Frame frame)
    {
        foreach (var part in new RecordCursor(frame.Payload, _unpacker))
        {
            if (_joiner.TryJoin(part, out var record))
                Apply(record, frame.Position);
        }

        Market.Orders.PackFinished();
        Position = frame.End;
    }

    public void Apply(in JournalRecord record, long position)
    {
        switch (record.Kind)
        {
            case (RecordKind)OutcomeKind.Execution:
                Market.Apply(record.Report);
                break;
            case < RecordKind.Stamp:
                Market.Apply(record.Outcome, record.Body);
                break;
            case RecordKind.Stamp:
                Stamp = Stamp.Of(record);
                Format = Stamp.FormatOf(record);
                Market.Now = Stamp.Moment;
                break;
            case RecordKind.Received:
                ref readonly var received = ref record.As<Received>();
                LedgerOf(received.Session).Numbers.NextIncoming = received.NextIncoming;
                break;
            case RecordKind.Sent:
                ref readonly var sent = ref record.As<Sent>();
                LedgerOf(sent.Session).ApplySent(sent.SeqNum, sent.IsReport, position);
                break;
            case RecordKind.Delivered:
                ref readonly var delivered = ref record.As<Delivered>();
                LedgerOf(delivered.Session).MarkRead(new ReportRange(1, delivered.ThroughReport));
                break;
            case RecordKind.ReportsRead:
                ref readonly var read = ref record.As<ReportsRead>();
                LedgerOf(read.Session).MarkRead(new ReportRange(read.First, read.Last));
                break;
            case RecordKind.CarryBegun:
                LedgerOf(record.As<ushort>()).BeginCarry();
                break;
            case RecordKind.Withheld:
                ref readonly var withheld = ref record.As<Withheld>();
                LedgerOf(withheld.Session).WithheldThrough = withheld.ThroughReport;
                break;
            case RecordKind.Started:
                Identity = StoredJson.Unpack<VenueIdentity>(record.Body);
                IsStopped &= Format >= 3;
                break;
            case RecordKind.Running or RecordKind.Stopped:
                IsStopped = record.Kind == RecordKind.Stopped;
                break;
            case RecordKind.Audited:
                Audit.Add(StoredJson.Unpack<AuditEntry>(record.Body));
                Audit.RemoveRange(0, Math.Max(0, Audit.Count - AuditEntry.Kept));
                break;
            case RecordKind.Alerted:
                Alerts.Add(StoredJson.Unpack<AlertEntry>(record.Body));
                Alerts.RemoveRange(0, Math.Max(0, Alerts.Count - AlertEntry.Kept));
                break;
            case RecordKind.SessionChanged:
                ref readonly var numbers = ref record.As<SessionNumbers>();
                LedgerOf(numbers.Session).Apply(numbers);
                break;
            case RecordKind.Commanded or RecordKind.Stepped or RecordKind.MarketStepped:
            case RecordKind.Message or RecordKind.Cue:
                break;
            default:
                throw new InvalidDataException($"this release knows no record of kind {(int)record.Kind}");
        }
    }

    public void Dispose()
    {
        Market.Dispose();
        Ledgers.ForEach(ledger => ledger.Dispose());
    }

    private SessionLedger AddLedgers(ushort lastSession)
    {
        while (Ledgers.Count <= lastSession)
            Ledgers.Add(new SessionLedger((ushort)Ledgers.Count));
        return Ledgers[lastSession];
    }
}
