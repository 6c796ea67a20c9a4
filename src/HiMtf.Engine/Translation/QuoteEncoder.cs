using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Translation;

/// <summary>Writes the bodies of the messages about quotes.</summary>
internal sealed class QuoteEncoder(byte[] idPrefix)
{
    /// <summary>The QuoteType(537) that asks for a request for execution.</summary>
    public const int RfeQuoteType = 2;

    private readonly TimestampFormat _marketTimes = new();

    public static void WriteMassAcknowledgement(ref FieldWriter writer, scoped ReadOnlySpan<byte> record)
    {
        var reader = new RecordReader(record);
        var answer = reader.Read<MassQuoteAnswer>();
        writer.Add(Tag.QuoteID, reader.ReadText());
        writer.Add(Tag.QuoteReqID, reader.ReadText());
        bool isRefused = answer.Code != RejectCode.None;
        writer.Add(Tag.QuoteStatus, (long)(isRefused ? QuoteStatus.Rejected : QuoteStatus.Accepted));
        if (isRefused)
            writer.Add(Tag.QuoteRejectReason, (long)RejectReasons.ForQuoteEntry(answer.Code));
        if (answer.ResponseLevel != 0)
            writer.Add(Tag.QuoteResponseLevel, (char)answer.ResponseLevel);
        writer.Add(Tag.Text, reader.ReadText());

        if (answer.Sets > 0)
            writer.Add(Tag.NoQuoteSets, answer.Sets);
        for (int set = 0; set < answer.Sets; set++)
        {
            // The standard wants an underlying in each set, and the venue knows none.
            writer.Add(Tag.QuoteSetID, reader.ReadText());
            writer.Add(Tag.UnderlyingSymbol, "[N/A]"u8);
            ushort entries = reader.Read<ushort>();
            writer.Add(Tag.TotNoQuoteEntries, entries);
            writer.Add(Tag.NoQuoteEntries, entries);
            for (int entry = 0; entry < entries; entry++)
            {
                var code = reader.Read<RejectCode>();
                writer.Add(Tag.QuoteEntryID, reader.ReadText());
                writer.Add(Tag.QuoteEntryRejectReason, (long)RejectReasons.ForQuoteEntry(code));
            }
        }
    }

    public static void WriteFormat2MassAcknowledgement(ref FieldWriter writer, scoped ReadOnlySpan<byte> record)
    {
        var reader = new RecordReader(record);
        var outcome = reader.Read<MassQuoteOutcome>();
        writer.Add(Tag.QuoteID, reader.ReadText());
        writer.Add(Tag.QuoteStatus, (long)(outcome.Accepted == 0 ? QuoteStatus.Rejected : QuoteStatus.Accepted));
        writer.Add(Tag.Text, reader.ReadText());
        if (outcome.Listed > 0)
            writer.Add(Tag.NoQuoteSets, outcome.Listed);
        for (int i = 0; i < outcome.Listed; i++)
        {
            var code = reader.Read<RejectCode>();
            writer.Add(Tag.QuoteSetID, reader.ReadText());
            writer.Add(Tag.NoQuoteEntries, '1');
            writer.Add(Tag.QuoteEntryID, reader.ReadText());
            writer.Add(Tag.QuoteEntryRejectReason, (long)RejectReasons.ForQuoteEntry(code));
        }
    }

    public void Write(ref FieldWriter writer, scoped in QuoteRecord record, Sent sent)
    {
        ref readonly var quote = ref record.Quote;
        writer.Add(Tag.QuoteReqID, record.RequestId);
        writer.Add(Tag.QuoteID, record.Id);
        if (quote.IsRfe)
            writer.Add(Tag.QuoteType, RfeQuoteType);
        FixFields.AddInstrument(ref writer, record.Isin, record.Symbol);
        bool isAccepted = quote.Status == QuoteStatus.Accepted;
        if (isAccepted && quote.Bid.Quantity > 0)
        {
            writer.AddDecimal(Tag.BidPx, quote.Bid.Price.Units);
            writer.Add(Tag.BidSize, quote.Bid.Quantity);
        }

        if (isAccepted && quote.Offer.Quantity > 0)
        {
            writer.AddDecimal(Tag.OfferPx, quote.Offer.Price.Units);
            writer.Add(Tag.OfferSize, quote.Offer.Quantity);
        }

        if (record.ValidUntilUs != 0)
            writer.Add(Tag.ValidUntilTime, _marketTimes, record.ValidUntilUs, sent.Has(SentFlags.Microseconds));
        writer.Add(Tag.TransactTime, _marketTimes, quote.TimeUs, sent.Has(SentFlags.Microseconds));
        writer.Add(Tag.QuoteStatus, (long)quote.Status);
        writer.Add(Tag.Text, record.Text);
    }

    public void WriteRfe(ref FieldWriter writer, scoped ReadOnlySpan<byte> record, Sent sent)
    {
        var reader = new RecordReader(record);
        var rfe = reader.Read<RfeOutcome>();
        writer.Add(Tag.QuoteReqID, idPrefix, rfe.Number);
        writer.Add(Tag.NoRelatedSym, '1');
        var isin = reader.ReadText();
        var symbol = reader.ReadText();
        FixFields.AddInstrument(ref writer, isin, symbol);
        writer.Add(Tag.ExpireTime, _marketTimes, rfe.UntilUs, sent.Has(SentFlags.Microseconds));
    }
}
