using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Gateway.Records;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.History;

internal sealed record OrderMessage(DateTime Time, string Direction, string Session, string Event, string Fix);

/// <param name="Order">As it last stood.</param>
/// <param name="Messages">In the order in which they happened.</param>
/// <param name="IsComplete">
/// False if there are too many messages, or some are in an archive that is out of reach.
/// </param>
internal sealed record OrderLife(OrderView Order, IReadOnlyList<OrderMessage> Messages, bool IsComplete);

/// <summary>Finds one order's messages in the frames that the history names.</summary>
/// <param name="compIds">By the sessions' indexes.</param>
internal sealed class OrderMessages(long orderId, VenueIdentity venue, List<string> compIds)
{
    private const int MaxMessages = 1_000;

    private readonly MessageText _text = new(venue);
    private readonly List<OrderMessage> _messages = [];
    private byte[]? _request;
    private (RecordKind Kind, byte[] Body, string Event)? _subject;

    // While the order is a live side of a quote. The record that ends a side does not name it.
    private int? _quotedInstrument;

    public OrderLife Read(IFolder folder, OrderView order, List<long> frames, bool hasMore)
    {
        bool isAllHere = frames.Count == 0 || frames[0] >= NumberedFiles.Segments.PositionsIn(folder)[0];
        using var walk = new RecordWalk(isAllHere ? folder : new WholeJournal(folder));
        bool isComplete = !hasMore;
        foreach (long frame in frames)
        {
            walk.MoveTo(frame);
            (_request, _subject) = (null, null);
            isComplete &= _messages.Count < MaxMessages && walk.TryReadFrame((in record) => Visit(record, walk.Stamp));
        }

        bool hasItsStart = _messages.Exists(message => message.Event is "new" or "quoted");
        return new OrderLife(order, _messages, isComplete && hasItsStart);
    }

    private void Visit(in JournalRecord record, Stamp stamp)
    {
        switch (record.Kind)
        {
            case RecordKind.Stamp:
                break;
            case RecordKind.Received:
                _request = record.CopyBody();
                break;
            case RecordKind.Sent when _subject is var (kind, body, what):
                string session = compIds[record.As<Sent>().Session];
                string fix = _text.Of(new Outgoing(new JournalRecord(kind, body), record, stamp.RealUs), session);
                _messages.Add(new OrderMessage(RomeTime.ToLocal(stamp.MarketUs), "out", session, what, fix));
                break;
            case not RecordKind.Sent:
                var mention = FindMention(record);
                _subject = mention is null ? null : (record.Kind, record.CopyBody(), mention.Event);
                if (mention is { AnswersRequest: true } && _request is not null)
                    AddRequest(new JournalRecord(RecordKind.Received, _request), stamp);
                break;
        }
    }

    /// <returns>Null if the outcome is not about the order.</returns>
    private Mention? FindMention(in JournalRecord outcome)
    {
        switch (outcome.Outcome)
        {
            case OutcomeKind.Execution when outcome.Execution.OrderId == orderId:
                var execution = outcome.Execution;
                if (!execution.Status.IsLive())
                    _quotedInstrument = null;
                return new Mention(Words.Of(execution.Type), AnswersRequest: execution.Has(ExecutionFlags.UsesId));
            case OutcomeKind.Refusal when outcome.As<Refusal>().OrderId == orderId:
                return new Mention("refused", AnswersRequest: true);
            case OutcomeKind.Quote:
                return FindMention(outcome.As<QuoteOutcome>());
            default:
                return null;
        }
    }

    private Mention? FindMention(in QuoteOutcome quote)
    {
        if (quote.Bid.OrderId == orderId || quote.Offer.OrderId == orderId)
        {
            _quotedInstrument = quote.Instrument;
            return new Mention("quoted", AnswersRequest: true);
        }

        Mention? end = quote.Status switch
        {
            _ when quote.Instrument != _quotedInstrument => null,
            QuoteStatus.Accepted or QuoteStatus.Cancelled => new("cancelled", AnswersRequest: true),
            QuoteStatus.Removed => new("cancelled", AnswersRequest: false),
            QuoteStatus.Expired => new("expired", AnswersRequest: false),
            _ => null,
        };
        if (end is not null)
            _quotedInstrument = null;
        return end;
    }

    private void AddRequest(in JournalRecord request, Stamp stamp)
    {
        string session = compIds[request.As<Received>().Session];
        string fix = MessageText.Of(Received.MessageOf(request));
        _messages.Add(new OrderMessage(RomeTime.ToLocal(stamp.MarketUs), "in", session, "request", fix));
    }

    /// <summary>What one outcome says of the order.</summary>
    private sealed record Mention(string Event, bool AnswersRequest);
}
