using HiMtf.Engine.Control;
using HiMtf.Engine.Records;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Records;
using HiMtf.Journal.Segments;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>
/// Searches today's refused orders, cancels and replaces. It reads the journal, and never holds up the core.
/// </summary>
internal sealed class RefusedOrders(AdminContext admin) : IDisposable
{
    /// <summary>The OrderID(37) of a reject.</summary>
    private const string NoId = "NONE";

    private readonly RefusalIndex _index = new();
    private readonly SemaphoreSlim _turn = new(1);

    /// <param name="beforeNumber">From the cursor of an earlier page.</param>
    public async Task<OrderPage> FindAsync(SearchFilter filter, string? clOrdId, long beforeNumber)
    {
        var (today, senders, firms) = await admin.ReadAsync(
            (state, _) => (state.Market.Day.Date, SendersIn(state.Market), state.Market.Registry.Firms.ToArray())
        );
        long end = admin.Running?.Venue.CommittedPosition ?? throw new VenueStoppedException();
        var search = new Search(filter, clOrdId);

        await _turn.WaitAsync();
        try
        {
            using var reader = new JournalReader(admin.DataFolder);
            bool isCurrent = _index.ReadUpTo(end, today, admin.DataFolder, reader);
            long first = _index.FirstNumber;
            long number = Math.Min(beforeNumber, _index.NextNumber);
            List<OrderView> found = [];
            while (number > first && found.Count < Paging.PageLength)
            {
                number--;
                var place = _index[number];
                if (place.Session >= senders.Count)
                    continue;
                var sender = senders[place.Session];
                ushort? firm = isCurrent ? _index.FirmOf(number, sender.Firm!.Index) : place.Firm;
                sender = sender with { Firm = firm is null ? null : firms.ElementAtOrDefault(firm.Value) };
                var view = search.MayMatch(place, sender.Firm) ? Read(place, reader, sender) : null;
                if (view is not null && search.Matches(view))
                    found.Add(view);
            }

            return new OrderPage(found, number > first ? $"{number}" : null) { Note = NoteOn(isCurrent) };
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose()
    {
        // A search may still be reading the index.
        _turn.Wait();
        _index.Dispose();
    }

    private static List<Sender> SendersIn(MarketState market) =>
        market.Registry.Sessions.ConvertAll(session => new Sender(session.Membership.CompId, session.Firm));

    private static OrderView ViewOf(in ExecutionRecord report, Sender sender)
    {
        var reject = report.Execution;
        return new OrderView(
            NoId,
            RecordSheet.Text(report.Id),
            sender.CompId,
            sender.Firm?.Name ?? "",
            RecordSheet.Text(report.Isin.IsEmpty ? report.Symbol : report.Isin),
            reject.Side is Side.Buy or Side.Sell ? Words.Of(reject.Side) : "",
            reject.Price.ValueOrNull,
            reject.Quantity,
            Filled: 0,
            Words.Of(OrderStatus.Rejected),
            IsQuote: false
        )
        {
            Time = RomeTime.ToLocal(reject.TimeUs),
            Reason = RecordSheet.Text(report.Text),
        };
    }

    // It has the id of the order that it was about, if that was found.
    private OrderView ViewOf(in RefusalRecord record, Sender sender)
    {
        var refusal = record.Refusal;
        return new OrderView(
            refusal.OrderId == 0 ? NoId : $"{admin.IdPrefix}{refusal.OrderId}",
            RecordSheet.Text(record.Id),
            sender.CompId,
            sender.Firm?.Name ?? "",
            Isin: "",
            Side: "",
            Price: null,
            Quantity: 0,
            Filled: 0,
            $"{Words.Of(refusal.Kind)}-rejected",
            IsQuote: false
        )
        {
            Time = RomeTime.ToLocal(refusal.TimeUs),
            Reason = RecordSheet.Text(record.Text),
        };
    }

    /// <returns>Null if its segment has been archived since.</returns>
    private OrderView? Read(RefusalPlace place, JournalReader reader, Sender sender)
    {
        if (!reader.TryRead(place.Frame, out var frame))
            return null;

        // A packed record is read against those before it in its frame.
        var records = new RecordCursor(frame.Payload);
        while (records.Offset < place.Offset)
            records.MoveNext();

        var record = records.Current;
        return record.Outcome == OutcomeKind.Execution
            ? ViewOf(record.Report, sender)
            : ViewOf(new RefusalRecord(record.Body), sender);
    }

    private string? NoteOn(bool isCurrent)
    {
        if (!isCurrent)
            return "Today's journal is still being read, so the latest are missing. Ask again.";

        return _index.LacksEarlier ? "The earliest of today's are not searched. 'himtf export orders' has them." : null;
    }

    /// <param name="Firm">Null if it is not known whose the session was at the time.</param>
    private sealed record Sender(string CompId, Firm? Firm);

    private sealed class Search(SearchFilter filter, string? clOrdId)
    {
        private readonly int[]? _idHashes = clOrdId is null
            ? null
            : Array.ConvertAll(OrderSearch.FormsOf(clOrdId), id => RefusalIndex.HashOf(id));

        public bool MayMatch(RefusalPlace place, Firm? firm) =>
            (filter.Firm is null || filter.Firm == firm)
            && filter.AllowsInstrument(place.Instrument)
            && _idHashes?.Contains(place.IdHash) != false;

        public bool Matches(OrderView view) => clOrdId is null || view.ClOrdId == clOrdId;
    }
}
