using System.Runtime.CompilerServices;
using System.Text;
using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Translation;

/// <summary>
/// Turns a record into a FIX message. The same record always gives the same body. Use one for each thread.
/// </summary>
/// <param name="idPrefix">Comes before every order, execution and trade id, to keep partitions apart.</param>
internal sealed class MessageEncoder(string idPrefix)
{
    private readonly TimestampFormat _sendingTimes = new();
    private readonly ReportEncoder _reports = new(Encoding.ASCII.GetBytes(idPrefix));
    private readonly OrderEncoder _orders = new(Encoding.ASCII.GetBytes(idPrefix));
    private readonly QuoteEncoder _quotes = new(Encoding.ASCII.GetBytes(idPrefix));

    /// <summary>
    /// The record is in the journal already, so a failure here would come back at every start and resend.
    /// </summary>
    /// <returns>The message's length; 0 if it could not be written.</returns>
    public int TryEncode(
        Span<byte> buffer,
        SessionIdentity identity,
        in Header header,
        in Outgoing message,
        out Exception? fault
    )
    {
        try
        {
            fault = null;
            return Encode(buffer, identity, header, message);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            fault = e;
            return 0;
        }
    }

    /// <returns>The message's length.</returns>
    public int Encode(Span<byte> buffer, SessionIdentity identity, in Header header, in Outgoing message)
    {
        var writer = new FieldWriter(buffer);
        identity.Begin(ref writer, TypeOf(message.Subject), header, _sendingTimes);
        writer.AddFields(message.Route);
        if (message.Subject.Outcome == OutcomeKind.Execution)
            _reports.Write(ref writer, message.Subject, message.Sent.Flags);
        else
            WriteOtherBody(ref writer, message);
        return writer.End();
    }

    public int EncodeGapFill(Span<byte> buffer, SessionIdentity identity, in Header header, long newSeqNo)
    {
        var writer = new FieldWriter(buffer);
        identity.Begin(ref writer, MsgType.SequenceReset, header, _sendingTimes);
        writer.Add(Tag.NewSeqNo, newSeqNo);
        writer.Add(Tag.GapFillFlag, 'Y');
        return writer.End();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteOtherBody(ref FieldWriter writer, scoped in Outgoing message)
    {
        var subject = message.Subject;
        switch (subject.Outcome)
        {
            case OutcomeKind.Refusal:
                _orders.Write(ref writer, new RefusalRecord(subject.Body), message.Sent);
                break;
            case OutcomeKind.MassCancel:
                _orders.Write(ref writer, new MassCancelRecord(subject.Body), message.Sent);
                break;
            case OutcomeKind.Quote:
                _quotes.Write(ref writer, new QuoteRecord(subject.Body), message.Sent);
                break;
            case OutcomeKind.MassQuote:
                QuoteEncoder.WriteFormat2MassAcknowledgement(ref writer, subject.Body);
                break;
            case OutcomeKind.MassQuoteAnswer:
                QuoteEncoder.WriteMassAcknowledgement(ref writer, subject.Body);
                break;
            case OutcomeKind.Rfe:
                _quotes.WriteRfe(ref writer, subject.Body, message.Sent);
                break;
            case OutcomeKind.Notice:
                WriteNews(ref writer, subject.Body);
                break;
            default:
                writer.AddFields(subject.Body[sizeof(MsgType)..]);
                break;
        }
    }

    private static void WriteNews(ref FieldWriter writer, scoped ReadOnlySpan<byte> record)
    {
        var reader = new RecordReader(record);
        reader.Read<Notice>();
        writer.Add(Tag.Headline, reader.ReadText());
        writer.Add(Tag.LinesOfText, '1');
        writer.Add(Tag.Text, reader.ReadText());
    }

    private static MsgType TypeOf(in JournalRecord subject) =>
        subject.Outcome switch
        {
            OutcomeKind.Execution => MsgType.ExecutionReport,
            OutcomeKind.Refusal => MsgType.OrderCancelReject,
            OutcomeKind.MassCancel => MsgType.OrderMassCancelReport,
            OutcomeKind.Quote => MsgType.QuoteStatusReport,
            OutcomeKind.MassQuote or OutcomeKind.MassQuoteAnswer => MsgType.MassQuoteAcknowledgement,
            OutcomeKind.Rfe => MsgType.QuoteRequest,
            OutcomeKind.Notice => MsgType.News,
            _ => subject.As<MsgType>(),
        };
}
