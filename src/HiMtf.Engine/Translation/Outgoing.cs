namespace HiMtf.Engine;

/// <summary>A message to a member, as the journal holds it.</summary>
internal readonly ref struct Outgoing(JournalRecord subject, Sent sent, long timeUs)
{
    public JournalRecord Subject { get; } = subject;

    public Sent Sent { get; } = sent;

    /// <summary>The real time at which it was decided, which is its SendingTime(52).</summary>
    public long TimeUs { get; } = timeUs;

    /// <summary>Room enough for it in FIX.</summary>
    public int MaxEncodedLength => Subject.Body.Length + (Subject.Outcome == OutcomeKind.MassQuote ? 8192 : 1024);

    public Header Header => new(Sent.SeqNum, TimeUs, Microseconds: Sent.Has(SentFlags.Microseconds));
}

/// <summary>A place in the journal: a frame, and the offset in its payload at which a record ends.</summary>
internal readonly record struct RecordPlace(long Position, int Offset);
