namespace HiMtf.Fix.Session;

/// <summary>
/// The member's sequence numbers: the one that is due, any gap after it, and the messages held there.
/// </summary>
/// <param name="next">The MsgSeqNum(34) expected, from the last connection.</param>
internal sealed class IncomingSequence(long next)
{
    private readonly HeldMessages _held = new();

    // The end of the gap that our last request for a resend is to fill.
    private long _requestedUpTo;

    /// <summary>The MsgSeqNum(34) that is due.</summary>
    public long Next { get; private set; } = next;

    /// <summary>The highest number that has come ahead of its turn; or 0.</summary>
    public long HighestAhead { get; private set; }

    public bool HasGap => HighestAhead >= Next;

    /// <summary>Whether a resend that we asked for has still to come, so that asking again would double it.</summary>
    public bool IsAwaitingResend => Next < _requestedUpTo;

    public void Advance() => Next++;

    public void MoveTo(long seqNum) => Next = seqNum;

    /// <summary>
    /// Keeps a message that is ahead of its turn. The frame is empty if it has had its effect already.
    /// </summary>
    public void Hold(long seqNum, ReadOnlySpan<byte> frame, long uptimeUs)
    {
        _held.Hold(seqNum, frame, uptimeUs);
        HighestAhead = Math.Max(HighestAhead, seqNum);
    }

    /// <summary>Notes that the member has been asked for all that comes before this number.</summary>
    public void OnResendRequested(long seqNum) => _requestedUpTo = seqNum;

    /// <summary>
    /// The held message whose turn has come; or null. Those that have had their effect are passed over.
    /// </summary>
    public byte[]? TakeHeld(long uptimeUs)
    {
        while (_held.Take(Next, uptimeUs) is { } frame)
        {
            if (frame.Length > 0)
                return frame;
            Advance();
        }

        return null;
    }
}
