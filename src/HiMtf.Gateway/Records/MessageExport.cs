using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Market.Orders;

namespace HiMtf.Gateway.Records;

/// <summary>Every FIX message in and out, less passwords. Resends are not repeated.</summary>
internal sealed class MessageExport(JournalWalk walk, ExportFilter filter, RecordSheet sheet)
{
    private (RecordKind Kind, byte[] Body) _last = (default, []);
    private MessageText? _text;

    public static void Write(JournalWalk walk, ExportFilter filter, TextWriter output)
    {
        var sheet = walk.OpenSheet(output, "time,market_time,direction,session,firm,seq_num,type,message");
        walk.Visit(new MessageExport(walk, filter, sheet).Visit);
    }

    private void Visit(in JournalRecord record)
    {
        if (!filter.Allows(walk.Stamp.MarketUs))
            return;
        if (record.Kind == RecordKind.Sent)
            WriteSent(record);
        else if (!TryWriteReceived(record))
            _last = (record.Kind, record.CopyBody());
    }

    private bool TryWriteReceived(in JournalRecord record)
    {
        if (record.Kind != RecordKind.Received)
            return false;
        var message = Received.MessageOf(record);
        if (message.IsEmpty || Wanted(record.As<Received>().Session) is not { } sender)
            return false;
        WriteRow("in", sender, MessageText.Of(message));
        return true;
    }

    // The record of a message sent has only its header. Its content is in the last record of another kind.
    private void WriteSent(in JournalRecord sent)
    {
        if (Wanted(sent.As<Sent>().Session) is not { } receiver)
            return;
        if (_text is null || _text.Venue != walk.Identity)
            _text = new MessageText(walk.Identity);
        var subject = new JournalRecord(_last.Kind, _last.Body);
        var message = new Outgoing(subject, sent, walk.Stamp.RealUs);
        WriteRow("out", receiver, _text.Of(message, receiver.Membership.CompId));
    }

    private MemberSession? Wanted(ushort session) =>
        filter.AllowsFirm(walk.Registry.Sessions[session].Firm.Name) ? walk.Registry.Sessions[session] : null;

    private void WriteRow(string direction, MemberSession session, string message)
    {
        if (filter.Isin is null || Mentions(message, filter.Isin.ToUpperInvariant()))
        {
            sheet.Row(
                RecordSheet.Utc(walk.Stamp.RealUs),
                RecordSheet.Utc(walk.Stamp.MarketUs),
                direction,
                session.Membership.CompId,
                session.Firm.Name,
                MessageText.FieldOf(message, Tag.MsgSeqNum),
                MessageText.FieldOf(message, Tag.MsgType),
                message
            );
        }
    }

    private bool Mentions(string message, string isin)
    {
        if (message.Contains($"={isin}|", StringComparison.Ordinal))
            return true;
        string? symbol = walk.Registry.FindInstrument(isin)?.Listing.Symbol;
        return symbol is not null && message.Contains($"|{Tag.Symbol}={symbol}|", StringComparison.Ordinal);
    }
}
