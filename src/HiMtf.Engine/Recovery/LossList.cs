using System.Text;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>Lists what a cut would take from members, a line at a time, and finds the highest id among it.</summary>
internal sealed class LossList(VenueState kept, Action<string> writeLine) : ILostRecordVisitor
{
    private readonly SortedDictionary<ushort, (long NextIncoming, long NextOutgoing)> _sessions = [];
    private long _lastTradeId;
    private bool _isChecked;

    /// <summary>The highest OrderID, ExecID or trade id in the records that passed their check.</summary>
    public long HighestId { get; private set; }

    public long UnreadableBytes { get; private set; }

    public long Orders { get; private set; }

    public long Trades { get; private set; }

    public void VisitGap(long from, long to, string what)
    {
        UnreadableBytes += to - from;
        writeLine($"  {to - from} bytes from position {from} {what}");
    }

    public void Visit(in JournalRecord record, bool isChecked)
    {
        _isChecked = isChecked;
        if (record.Outcome == OutcomeKind.Execution)
            List(record.Report);
        else if (record.Outcome == OutcomeKind.Quote)
            List(new QuoteRecord(record.Body));
        else if (record.Kind == RecordKind.Audited)
            List(StoredJson.Unpack<AuditEntry>(record.Body));
        else
            NoteSequenceNumbers(record);
    }

    /// <summary>For each session that loses a message: the numbers kept, and those that it had reached.</summary>
    public void ListSequenceNumbers()
    {
        foreach (var (session, reached) in _sessions)
        {
            var numbers = kept.LedgerOf(session).Numbers;
            writeLine(
                $"  session {NameOf(session)}: nextIncoming goes back from {reached.NextIncoming} to "
                    + $"{numbers.NextIncoming}, and nextOutgoing from {reached.NextOutgoing} to {numbers.NextOutgoing}"
            );
        }
    }

    // A member chose these bytes, or damage did, and they go to a terminal.
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));

    private static string TextOf(ReadOnlySpan<byte> bytes) => Encoding.Latin1.GetString(bytes);

    private string NameOf(ushort session) =>
        kept.Market.Registry.Sessions.ElementAtOrDefault(session)?.Membership.CompId ?? $"#{session}";

    private void Write(string line)
    {
        string doubt = _isChecked ? "" : " (unchecked)";
        writeLine($"  {Printable(line)}{doubt}");
    }

    private void NoteId(long id)
    {
        if (_isChecked)
            HighestId = Math.Max(HighestId, id);
    }

    private void List(AuditEntry entry) => Write($"change by {entry.Author}: {entry.Action} ({entry.Status})");

    private void List(in ExecutionRecord record)
    {
        ref readonly var report = ref record.Execution;
        NoteId(Math.Max(report.ExecId, Math.Max(report.OrderId, report.TradeId)));
        string order = $"order {report.OrderId} of {NameOf(report.Session)}, ClOrdID {TextOf(record.Id)}";
        string side = report.Side == Side.Buy ? "buy" : "sell";
        string terms = $"{side} {report.Quantity} {TextOf(record.Isin)} at {report.Price}";
        string fill = $"{side} {report.LastQuantity} {TextOf(record.Isin)} at {report.LastPrice}";
        switch (report.Type)
        {
            case ExecType.New:
                Orders++;
                Write($"{order}: entered, {terms}");
                break;
            case ExecType.Replaced:
                Write($"{order}: replaced, {terms}");
                break;
            case ExecType.Cancelled:
                Write($"{order}: cancelled");
                break;
            case ExecType.Expired:
                Write($"{order}: expired");
                break;
            case ExecType.Trade:
                // Each trade has two reports, one after the other.
                if (report.TradeId != _lastTradeId)
                    Trades++;
                _lastTradeId = report.TradeId;
                Write($"trade {report.TradeId}: {fill}, for {order}");
                break;
            case ExecType.TradeCancelled:
                Write($"trade {report.TradeId}: cancelled, for {order}");
                break;
        }
    }

    private void List(in QuoteRecord record)
    {
        ref readonly var quote = ref record.Quote;
        NoteId(Math.Max(quote.Bid.OrderId, quote.Offer.OrderId));
        if (quote.Status is not (QuoteStatus.Rejected or QuoteStatus.NotFound))
            Write($"quote {TextOf(record.Id)} of {NameOf(quote.Session)} in {TextOf(record.Isin)}: {quote.Status}");
    }

    private void NoteSequenceNumbers(in JournalRecord record)
    {
        switch (record.Kind)
        {
            case RecordKind.Received:
                var received = record.As<Received>();
                Note(received.Session, received.NextIncoming, nextOutgoing: null);
                break;
            case RecordKind.Sent when record.As<Sent>() is { SeqNum: > 0 } sent:
                Note(sent.Session, nextIncoming: null, sent.SeqNum + 1L);
                break;
            case RecordKind.SessionChanged:
                var numbers = record.As<SessionNumbers>();
                Note(numbers.Session, numbers.NextIncoming, numbers.NextOutgoing);
                break;
        }
    }

    private void Note(ushort session, long? nextIncoming, long? nextOutgoing)
    {
        // A session that was added after the cut has no numbers to go back to.
        if (session >= kept.Market.Registry.Sessions.Count)
            return;
        var numbers = kept.LedgerOf(session).Numbers;
        var known = _sessions.GetValueOrDefault(session, (numbers.NextIncoming, numbers.NextOutgoing));
        _sessions[session] = (nextIncoming ?? known.NextIncoming, nextOutgoing ?? known.NextOutgoing);
    }
}
