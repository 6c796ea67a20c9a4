using System.Diagnostics;
using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Gateway.Exports;
using HiMtf.Journal.Frames;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Calendar;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

internal sealed record OrderMessage(DateTime Time, string Direction, string Session, string Event, string Fix);

/// <param name="Messages">In the order in which they happened.</param>
/// <param name="IsComplete">False if the search stopped at its limit of time or of messages.</param>
internal sealed record OrderLife(IReadOnlyList<OrderMessage> Messages, bool IsComplete);

/// <summary>Finds one order's messages in the journal.</summary>
internal sealed class OrderHistory(IFolder folder, VenueIdentity venue, List<string> compIds)
{
    private const int MaxMessages = 1_000,
        MaxSeconds = 10;

    private readonly MessageText _text = new(venue);
    private readonly List<OrderMessage> _messages = [];
    private bool _hasEnded;

    /// <returns>Null if the journal knows nothing of it.</returns>
    public OrderLife? Read(long orderId, CancellationToken stop)
    {
        var segments = NumberedFiles.Segments.PositionsIn(folder);
        using var reader = new JournalReader(folder);
        long end = JournalCheck.FindEnd(folder, segments[^1]).Position,
            started = Stopwatch.GetTimestamp();

        // Ids only grow, so the order was entered in the last segment whose first order is no later.
        long position = segments.LastOrDefault(start => FirstOrderFrom(reader, start, end) <= orderId, segments[0]);
        while (
            orderId > 0
            && position < end
            && _messages.Count < MaxMessages
            && Stopwatch.GetElapsedTime(started).TotalSeconds < MaxSeconds
            && !stop.IsCancellationRequested
        )
        {
            var frame = reader.Read(position);
            position = Collect(frame, orderId) ? frame.End : end;
        }

        return _messages.Count == 0 ? null : new OrderLife(_messages, IsComplete: position == end);
    }

    private static long FirstOrderFrom(JournalReader reader, long position, long end)
    {
        for (
            long limit = Math.Min(end, position + (4 * Frame.MaxLength));
            position < limit;
            position = reader.Read(position).End
        )
        {
            foreach (var record in new RecordCursor(reader.Read(position).Payload))
            {
                if (
                    record.Outcome == OutcomeKind.Execution
                    && record.As<Execution>() is { Type: ExecType.New } execution
                )
                    return execution.OrderId;
            }
        }

        return long.MaxValue;
    }

    /// <returns>False once nothing more can come: the order has ended, and so has its day.</returns>
    private bool Collect(Frame frame, long orderId)
    {
        JournalRecord request = default,
            subject = default;
        Stamp stamp = default;
        string? what = null;
        foreach (var record in new RecordCursor(frame.Payload))
        {
            if (record.Kind == RecordKind.Stamp)
                stamp = Stamp.Of(record);
            else if (record.Kind == RecordKind.Received)
                request = record;
            else if (record.Outcome == OutcomeKind.DayStarted && _hasEnded)
                return false;
            else if (record.Kind != RecordKind.Sent)
                what = Describe(subject = record, orderId, request, stamp);
            else if (what is not null && compIds[record.As<Sent>().Session] is var session)
                _messages.Add(
                    new OrderMessage(
                        RomeTime.ToLocal(stamp.MarketUs),
                        "out",
                        session,
                        what,
                        _text.Of(new Outgoing(subject, record, stamp.RealUs), session)
                    )
                );
        }

        return true;
    }

    /// <returns>Null if the outcome is not about the order.</returns>
    private string? Describe(in JournalRecord outcome, long orderId, in JournalRecord request, Stamp stamp)
    {
        var (what, wasAsked) = outcome.Outcome switch
        {
            OutcomeKind.Execution when outcome.As<Execution>() is var execution && execution.OrderId == orderId => (
                Words.Of(execution.Type),
                execution.Has(ExecutionFlags.UsesId)
            ),
            OutcomeKind.Refusal when outcome.As<Refusal>().OrderId == orderId => ("refused", true),
            OutcomeKind.Quote
                when outcome.As<QuoteOutcome>() is var quote
                    && (quote.Bid.OrderId == orderId || quote.Offer.OrderId == orderId) => ("quoted", true),
            _ => ((string?)null, false),
        };
        _hasEnded |=
            what is not null
            && (
                outcome.Outcome == OutcomeKind.Quote
                || (outcome.Outcome == OutcomeKind.Execution && !outcome.As<Execution>().Status.IsLive())
            );
        if (wasAsked && request.Kind == RecordKind.Received)
            _messages.Add(
                new OrderMessage(
                    RomeTime.ToLocal(stamp.MarketUs),
                    "in",
                    compIds[request.As<Received>().Session],
                    "request",
                    MessageText.Of(Received.MessageOf(request))
                )
            );
        return what;
    }
}
