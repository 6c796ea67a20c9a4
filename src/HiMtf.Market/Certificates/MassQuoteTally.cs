using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Certificates;

/// <summary>Collects the fates of a mass quote's entries, for its one answer.</summary>
internal sealed class MassQuoteTally(Recorder recorder)
{
    private const int MaxListed = 200;

    // A code, and two ids that each follow their length.
    private const int MaxEntryLength = 1 + (2 * (Request.MaxIdLength + 1));

    private readonly byte[] _entries = new byte[MaxListed * MaxEntryLength];
    private readonly byte[] _firstReason = new byte[Reason.MaxLength];
    private int _entriesLength;
    private int _firstReasonLength;
    private ushort _accepted;
    private ushort _refused;

    public void Count(in Request entry, ReadOnlySpan<byte> text, Reason? fault)
    {
        if (fault is null)
        {
            _accepted++;
            return;
        }

        if (_refused == 0)
        {
            fault.Text.CopyTo(_firstReason);
            _firstReasonLength = fault.Text.Length;
        }

        _refused++;
        if (_refused > MaxListed)
            return;
        var writer = new RecordWriter(_entries.AsSpan(_entriesLength));
        writer.Write(fault.Code);
        writer.WriteText(entry.SetId.In(text));
        writer.WriteText(entry.OriginalId.In(text));
        _entriesLength += writer.Written.Length;
    }

    /// <summary>Records the answer, and starts again.</summary>
    public void Record(ReadOnlySpan<byte> quoteId)
    {
        var record = recorder.Begin();
        record.Write(new MassQuoteOutcome(_accepted, _refused, Math.Min(_refused, (ushort)MaxListed)));
        record.WriteText(quoteId);
        record.WriteText(_firstReason.AsSpan(0, _firstReasonLength));
        record.WriteRest(_entries.AsSpan(0, _entriesLength));
        recorder.Record(OutcomeKind.MassQuote, record.Written);
        _accepted = 0;
        _refused = 0;
        _entriesLength = 0;
        _firstReasonLength = 0;
    }
}
