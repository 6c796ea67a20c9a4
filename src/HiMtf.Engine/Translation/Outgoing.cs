using HiMtf.Engine.Records;
using HiMtf.Fix.Session;
using HiMtf.Market.Outcomes;

namespace HiMtf.Engine.Translation;

/// <summary>A message to a member, as the journal holds it.</summary>
internal readonly ref struct Outgoing(JournalRecord subject, JournalRecord sent, long timeUs)
{
    // What tags, header and trailer may add to a record. A MassQuote's answer has a set for each entry it lists.
    private const int EncodingRoom = 1024;
    private const int MassQuoteEncodingRoom = 32 * 1024;

    // Copying its seven bytes would stall the processor on each read that follows.
    private readonly ref readonly Sent _sent = ref sent.As<Sent>();

    public readonly JournalRecord Subject = subject;

    public ref readonly Sent Sent => ref _sent;

    /// <summary>The routing fields of its header.</summary>
    public ReadOnlySpan<byte> Route { get; } = Records.Sent.RouteOf(sent);

    /// <summary>The real time at which it was decided, which is its SendingTime(52).</summary>
    public long TimeUs { get; } = timeUs;

    /// <summary>Room enough for it in FIX.</summary>
    public int MaxEncodedLength =>
        Subject.MaxTextsLength
        + Route.Length
        + (
            Subject.Outcome is OutcomeKind.MassQuote or OutcomeKind.MassQuoteAnswer
                ? MassQuoteEncodingRoom
                : EncodingRoom
        );

    public Header Header => new(Sent.SeqNum, TimeUs, Microseconds: Sent.Has(SentFlags.Microseconds));
}
