using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Records;

/// <summary>A FIX message in or out, less any password. Resends are not repeated.</summary>
/// <param name="Isin">The instrument that was asked for, which the message names.</param>
internal sealed record MessageRow(Stamp Stamp, string Direction, Membership Member, string Message, string Isin)
    : RecordRow
{
    public static readonly (string, Func<MessageRow, object?>)[] Columns =
    [
        ("time", row => RecordSheet.Utc(row.Stamp.RealUs)),
        ("market_time", row => RecordSheet.Utc(row.Stamp.MarketUs)),
        ("direction", row => row.Direction),
        ("session", row => row.Member.CompId),
        ("firm", row => row.Member.Firm),
        ("seq_num", row => MessageText.FieldOf(row.Message, Tag.MsgSeqNum)),
        ("type", row => MessageText.FieldOf(row.Message, Tag.MsgType)),
        ("message", row => row.Message),
    ];

    public override RecordTable Table => RecordTable.Messages;

    public override Subjects Subjects => new(Stamp.MarketUs, Isin, Member.Firm);
}

internal sealed class MessageRows(ReadContext context) : IEventSource
{
    private readonly string _isin = context.Filter.Isin?.ToUpperInvariant() ?? "";
    private (RecordKind Kind, byte[] Body) _last = (default, []);
    private MessageText? _text;

    private Stamp Stamp => context.Walk.Stamp;

    public void Visit(in JournalRecord record)
    {
        if (!context.Filter.Allows(Stamp.MarketUs))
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
        if (_text is null || _text.Venue != context.Identity)
            _text = new MessageText(context.Identity);
        var subject = new JournalRecord(_last.Kind, _last.Body);
        var message = new Outgoing(subject, sent, Stamp.RealUs);
        WriteRow("out", receiver, _text.Of(message, receiver.CompId));
    }

    private Membership? Wanted(ushort session)
    {
        var member = context.MemberOf(session);
        return context.Filter.AllowsFirm(member.Firm) ? member : null;
    }

    private void WriteRow(string direction, Membership member, string message)
    {
        if (_isin.Length == 0 || NamesInstrument(message))
            context.Emit(new MessageRow(Stamp, direction, member, message, _isin));
    }

    private bool NamesInstrument(string message)
    {
        if (message.Contains($"={_isin}|", StringComparison.Ordinal))
            return true;
        string? symbol = context.Registry.FindInstrument(_isin)?.Listing.Symbol;
        return symbol is not null && message.Contains($"|{Tag.Symbol}={symbol}|", StringComparison.Ordinal);
    }
}
