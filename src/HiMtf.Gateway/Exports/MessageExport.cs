using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix.Values;
using HiMtf.Market.Members;

namespace HiMtf.Gateway.Exports;

/// <summary>Every FIX message in and out, less passwords. Resends are not repeated.</summary>
internal sealed class MessageExport(JournalWalk walk, ExportFilter filter, RecordSheet sheet)
{
    private readonly byte[] _subject = new byte[JournalRecord.MaxBodyLength];
    private (RecordKind Kind, int Length) _last;
    private MessageText? _text;

    public static void Write(JournalWalk walk, ExportFilter filter, TextWriter output)
    {
        using var sheet = new RecordSheet(output, "time,market_time,direction,session,firm,seq_num,type,message");
        walk.Visit(new MessageExport(walk, filter, sheet).Visit);
    }

    private void Visit(in JournalRecord record)
    {
        if (!filter.Allows(walk.Stamp.MarketUs))
            return;
        if (
            record.Kind == RecordKind.Received
            && Received.MessageOf(record) is { IsEmpty: false } message
            && Wanted(record.As<Received>().Session) is { } sender
        )
        {
            WriteRow("in", sender, MessageText.Of(message));
        }
        else if (record.Kind == RecordKind.Sent && Wanted(record.As<Sent>().Session) is { } receiver)
        {
            _text = _text?.Venue == walk.Identity ? _text : new MessageText(walk.Identity);
            WriteRow(
                "out",
                receiver,
                _text.Of(
                    new Outgoing(
                        new JournalRecord(_last.Kind, _subject.AsSpan(0, _last.Length)),
                        record,
                        walk.Stamp.RealUs
                    ),
                    receiver.Membership.CompId
                )
            );
        }
        else if (record.Kind != RecordKind.Sent && record.Body.TryCopyTo(_subject))
        {
            _last = (record.Kind, record.Body.Length);
        }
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

    private bool Mentions(string message, string isin) =>
        message.Contains($"={isin}|", StringComparison.Ordinal)
        || (
            walk.Registry.FindInstrument(isin)?.Listing.Symbol is { } symbol
            && message.Contains($"|55={symbol}|", StringComparison.Ordinal)
        );
}
