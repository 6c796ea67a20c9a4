using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix.Session;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Outcomes;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Tests;

/// <summary>A report in the journal.</summary>
/// <param name="Message">As it was written.</param>
/// <param name="CompId">Whom it is for.</param>
/// <param name="IsCopy">Another session was told the same just before.</param>
/// <param name="Position">That of its frame.</param>
internal sealed record RecordedReport(Wire Message, string CompId, bool IsCopy, long Position)
{
    /// <summary>Where the journal moved its session to another firm; if it did so afterwards.</summary>
    public long? MovedAt { get; set; }
}

/// <summary>Reads a whole journal, and checks on the way that no firm was denied its share of the day.</summary>
internal sealed class SimHistory : IDisposable
{
    private readonly MarketState _names = new();
    private readonly MessageEncoder _encoder = new("");
    private readonly SessionIdentity _identity = new("V", "M");
    private readonly byte[] _buffer = new byte[16_384];
    private readonly Dictionary<ushort, int> _requestsBySession = [];
    private readonly RecordJoiner _joiner = new();

    public SimHistory(IFolder folder)
    {
        using var reader = new JournalReader(folder);
        long end = JournalCheck.FindEnd(folder, 0).Position;
        long position = 0;
        while (position < end)
        {
            var frame = reader.Read(position);
            Read(frame);
            position = frame.End;
        }
    }

    public List<RecordedReport> Reports { get; } = [];

    public List<(AuditEntry Entry, int ReportsBefore)> Audit { get; } = [];

    public void Dispose() => _names.Dispose();

    private void Read(Frame frame)
    {
        scoped JournalRecord subject = default;
        bool isCopy = false;
        for (var cursor = new RecordCursor(frame.Payload); cursor.MoveNext(); )
        {
            var record = cursor.Current;
            bool isWhole = _joiner.TryJoin(record, out var whole);
            if (isWhole && whole.Outcome is OutcomeKind.RulebookAdopted or OutcomeKind.RulebookEdited)
                Adopt(whole, frame.Position);
            if (isWhole && whole.Kind == RecordKind.Audited)
                Audit.Add((StoredJson.Unpack<AuditEntry>(whole.Body), Reports.Count));
            if (record.Kind == RecordKind.Sent && record.As<Sent>().IsReport)
                Add(new Outgoing(subject, record, 0), isCopy, frame.Position);
            else if (record.Kind == RecordKind.Received)
                _requestsBySession[record.As<Received>().Session] =
                    _requestsBySession.GetValueOrDefault(record.As<Received>().Session) + 1;

            isCopy = record.Kind == RecordKind.Sent;
            if (!isCopy)
                subject = record;
        }
    }

    private void Add(in Outgoing outgoing, bool isCopy, long position)
    {
        var session = _names.Registry.Sessions[outgoing.Sent.Session];
        var message = new Wire(
            Wire.Text(_buffer.AsSpan(0, _encoder.Encode(_buffer, _identity, outgoing.Header, outgoing)))
        );
        Reports.Add(new RecordedReport(message, session.Membership.CompId, isCopy, position));
        if (isCopy || message[58]?.StartsWith("CAPACITY", StringComparison.Ordinal) != true)
            return;

        // A firm has used no more ids than it has sent messages.
        int sent = session.Firm.Sessions.Sum(each => _requestsBySession.GetValueOrDefault(each.Index));
        int share =
            _names.Settings.MaxOrdersPerDay / _names.Day.Rulebook.Members.DistinctBy(member => member.Firm).Count();
        Assert.True(
            sent > share,
            $"{session.Firm.Name} was refused for capacity after {sent} messages, with a share of {share}."
        );
    }

    private void Adopt(in JournalRecord rulebook, long position)
    {
        var before = _names.Registry.Sessions.ConvertAll(session => session.Membership);
        _names.Apply(rulebook.Outcome, rulebook.Body);
        foreach (var (old, now) in before.Zip(_names.Registry.Sessions.Select(session => session.Membership)))
        {
            if (old.Firm != now.Firm)
                Reports.FindAll(report => report.CompId == old.CompId).ForEach(report => report.MovedAt ??= position);
        }
    }
}
