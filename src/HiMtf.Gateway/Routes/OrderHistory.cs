using System.Diagnostics;
using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Records;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

/// <summary>Finds one order's messages in the journal.</summary>
internal sealed class OrderHistory(IFolder folder, VenueIdentity venue, List<string> compIds)
{
    private const int MaxMessages = 1_000;
    private const int MaxSeconds = 10;
    private const int MaxBytesToFirstOrder = 4 * Frame.MaxLength;

    private readonly MessageText _text = new(venue);
    private readonly List<OrderMessage> _messages = [];
    private bool _hasEnded;

    /// <returns>Null if the journal knows nothing of it.</returns>
    public OrderLife? Read(long orderId, CancellationToken stop)
    {
        var segments = NumberedFiles.Segments.PositionsIn(folder);
        using var reader = new JournalReader(folder);
        long end = JournalCheck.FindEnd(folder, segments[^1]).Position;
        long started = Stopwatch.GetTimestamp();

        // Ids only grow, so the order was entered in the last segment whose first order is no later.
        long position = segments.LastOrDefault(start => FirstOrderFrom(reader, start, end) <= orderId, segments[0]);
        if (orderId <= 0)
            return null;
        while (position < end && IsWithinLimits(started) && !stop.IsCancellationRequested)
        {
            var frame = reader.Read(position);
            bool mayHaveMore = Collect(frame, orderId);
            position = mayHaveMore ? frame.End : end;
        }

        return _messages.Count == 0 ? null : new OrderLife(_messages, IsComplete: position == end);
    }

    private bool IsWithinLimits(long started) =>
        _messages.Count < MaxMessages && Stopwatch.GetElapsedTime(started).TotalSeconds < MaxSeconds;

    private static long FirstOrderFrom(JournalReader reader, long position, long end)
    {
        long limit = Math.Min(end, position + MaxBytesToFirstOrder);
        while (position < limit)
        {
            var frame = reader.Read(position);
            foreach (var record in new RecordCursor(frame.Payload))
            {
                if (record.Outcome == OutcomeKind.Execution && record.Execution.Type == ExecType.New)
                    return record.Execution.OrderId;
            }

            position = frame.End;
        }

        return long.MaxValue;
    }

    /// <returns>False once nothing more can come: the order has ended, and so has its day.</returns>
    private bool Collect(Frame frame, long orderId)
    {
        JournalRecord request = default;
        JournalRecord subject = default;
        Stamp stamp = default;
        Mention? mention = null;
        foreach (var record in new RecordCursor(frame.Payload))
        {
            if (record.Outcome == OutcomeKind.DayStarted && _hasEnded)
                return false;

            switch (record.Kind)
            {
                case RecordKind.Stamp:
                    stamp = Stamp.Of(record);
                    break;
                case RecordKind.Received:
                    request = record;
                    break;
                case RecordKind.Sent:
                    if (mention is not null)
                        AddReport(mention.Event, subject, record, stamp);
                    break;
                default:
                    subject = record;
                    mention = FindMention(record, orderId);
                    if (mention is { EndsOrder: true })
                        _hasEnded = true;
                    if (mention is { AnswersRequest: true } && request.Kind == RecordKind.Received)
                        AddRequest(request, stamp);
                    break;
            }
        }

        return true;
    }

    /// <returns>Null if the outcome is not about the order.</returns>
    private static Mention? FindMention(in JournalRecord outcome, long orderId)
    {
        switch (outcome.Outcome)
        {
            case OutcomeKind.Execution when outcome.Execution.OrderId == orderId:
                var execution = outcome.Execution;
                bool answersRequest = execution.Has(ExecutionFlags.UsesId);
                return new Mention(Words.Of(execution.Type), answersRequest, EndsOrder: !execution.Status.IsLive());
            case OutcomeKind.Refusal when outcome.As<Refusal>().OrderId == orderId:
                return new Mention("refused", AnswersRequest: true, EndsOrder: false);
            case OutcomeKind.Quote:
                // No quote outlives its day, so the search need not go on into the next.
                var quote = outcome.As<QuoteOutcome>();
                bool isSide = quote.Bid.OrderId == orderId || quote.Offer.OrderId == orderId;
                return isSide ? new Mention("quoted", AnswersRequest: true, EndsOrder: true) : null;
            default:
                return null;
        }
    }

    private void AddRequest(in JournalRecord request, Stamp stamp)
    {
        string session = compIds[request.As<Received>().Session];
        string fix = MessageText.Of(Received.MessageOf(request));
        _messages.Add(new OrderMessage(RomeTime.ToLocal(stamp.MarketUs), "in", session, "request", fix));
    }

    private void AddReport(string what, in JournalRecord subject, in JournalRecord sent, Stamp stamp)
    {
        string session = compIds[sent.As<Sent>().Session];
        string fix = _text.Of(new Outgoing(subject, sent, stamp.RealUs), session);
        _messages.Add(new OrderMessage(RomeTime.ToLocal(stamp.MarketUs), "out", session, what, fix));
    }

    /// <summary>What one outcome says of the order.</summary>
    private sealed record Mention(string Event, bool AnswersRequest, bool EndsOrder);
}
