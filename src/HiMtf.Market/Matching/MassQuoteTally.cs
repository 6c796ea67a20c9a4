using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Matching;

/// <summary>Collects the fates of a mass quote's entries. Its answer lists every entry that does not stand.</summary>
internal sealed class MassQuoteTally(MarketState state, Recorder recorder)
{
    private readonly Entry[] _entries = new Entry[Request.MaxEntries];

    // By entry: its instrument, while it stands.
    private readonly int[] _standing = new int[Request.MaxEntries];
    private readonly Reason _firstReason = new();
    private int _count;
    private bool _hasReason;

    public void Count(in Request entry, ReadOnlySpan<byte> text, Reason? fault)
    {
        if (fault is null)
            Supersede(entry.Instrument, text);
        else if (TakeFirstReason())
            _firstReason.CopyFrom(fault);

        bool hasSides = entry.HasSide(Side.Buy) || entry.HasSide(Side.Sell);
        _entries[_count] = new Entry(entry.SetId, entry.OriginalId, hasSides, fault?.Code ?? RejectCode.None);
        _standing[_count] = fault is null ? entry.Instrument : Request.NoInstrument;
        _count++;
    }

    /// <summary>Records the answer, and starts again.</summary>
    public void Record(in Request last, ReadOnlySpan<byte> text)
    {
        NoteWithdrawn();
        var entries = _entries.AsSpan(0, _count);
        bool anyStands = CountListed(entries) < entries.Length;
        var code = anyStands ? RejectCode.None : _firstReason.Code;

        var record = recorder.Begin();
        record.Write(new MassQuoteAnswer(CountSetsListed(entries), code, last.ResponseLevel));
        record.WriteText(last.Id.In(text));
        record.WriteText(last.QuoteRequestId.In(text));
        record.WriteText(_hasReason ? _firstReason.Text : default);
        while (!entries.IsEmpty)
            WriteSet(TakeSet(ref entries), text, ref record);
        recorder.Record(OutcomeKind.MassQuoteAnswer, record.Written);
        _count = 0;
        _hasReason = false;
    }

    private static Span<Entry> TakeSet(scoped ref Span<Entry> entries)
    {
        int length = 1;
        while (length < entries.Length && entries[length].SetId == entries[0].SetId)
            length++;
        var set = entries[..length];
        entries = entries[length..];
        return set;
    }

    private static ushort CountListed(Span<Entry> entries)
    {
        ushort count = 0;
        foreach (var entry in entries)
        {
            if (entry.Code != RejectCode.None)
                count++;
        }

        return count;
    }

    private static ushort CountSetsListed(Span<Entry> entries)
    {
        ushort count = 0;
        while (!entries.IsEmpty)
        {
            if (CountListed(TakeSet(ref entries)) > 0)
                count++;
        }

        return count;
    }

    private static void WriteSet(scoped Span<Entry> set, scoped ReadOnlySpan<byte> text, ref RecordWriter record)
    {
        ushort listed = CountListed(set);
        if (listed == 0)
            return;

        record.WriteText(set[0].SetId.In(text));
        record.Write(listed);
        foreach (var entry in set)
        {
            if (entry.Code == RejectCode.None)
                continue;
            record.Write(entry.Code);
            record.WriteText(entry.Id.In(text));
        }
    }

    /// <returns>Whether no entry has had a reason yet.</returns>
    private bool TakeFirstReason()
    {
        bool isFirst = !_hasReason;
        _hasReason = true;
        return isFirst;
    }

    private void Supersede(int instrument, ReadOnlySpan<byte> text)
    {
        int earlier = _standing.AsSpan(0, _count).IndexOf(instrument);
        if (earlier < 0)
            return;

        Fall(earlier, RejectCode.DuplicateOrder);
        if (!TakeFirstReason())
            return;
        _firstReason.For(RejectCode.DuplicateOrder).Say($"entry {_entries[earlier].Id.In(text)} does not stand, ");
        _firstReason.Say($"because a later one is for the same instrument");
    }

    // A later entry's breach of a risk limit may have cancelled them. That entry has given the reason.
    private void NoteWithdrawn()
    {
        for (int index = 0; _hasReason && index < _count; index++)
        {
            if (_standing[index] == Request.NoInstrument || !_entries[index].HasSides)
                continue;
            if (state.Registry.Instruments[_standing[index]].LiveQuoteSide(state.Orders) == OrderStore.None)
                Fall(index, RejectCode.RiskLimit);
        }
    }

    private void Fall(int index, RejectCode code)
    {
        _entries[index].Code = code;
        _standing[index] = Request.NoInstrument;
    }

    private record struct Entry(TextRef SetId, TextRef Id, bool HasSides, RejectCode Code);
}
