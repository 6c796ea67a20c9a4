using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Session;

/// <summary>
/// Messages that came after a gap, kept until it is filled. What does not fit is asked for again later. So is what has
/// waited long, since only a resend says how old it is.
/// </summary>
internal sealed class HeldMessages
{
    public const int MaxCount = 1_000;
    public const int MaxBytes = 1 << 20;

    private const long MaxHeldUs = 60 * FixTime.UsPerSecond;

    private readonly SortedList<long, (byte[] Frame, long SinceUs)> _bySeqNum = [];
    private int _bytes;

    public bool IsEmpty => _bySeqNum.Count == 0;

    /// <summary>An empty frame holds the place of a message that has had its effect already.</summary>
    public void Hold(long seqNum, ReadOnlySpan<byte> frame, long uptimeUs)
    {
        bool hasRoom = _bySeqNum.Count < MaxCount && _bytes + frame.Length <= MaxBytes;
        if (hasRoom && _bySeqNum.TryAdd(seqNum, (frame.ToArray(), uptimeUs)))
            _bytes += frame.Length;
    }

    /// <summary>Takes the message with this number if it is here, and drops those before it.</summary>
    public byte[]? Take(long seqNum, long uptimeUs)
    {
        while (!IsEmpty)
        {
            long first = _bySeqNum.GetKeyAtIndex(0);
            if (first > seqNum)
                break;
            var (frame, sinceUs) = _bySeqNum.GetValueAtIndex(0);
            _bySeqNum.RemoveAt(0);
            _bytes -= frame.Length;
            bool isFresh = frame.Length == 0 || uptimeUs - sinceUs <= MaxHeldUs;
            if (first == seqNum && isFresh)
                return frame;
        }

        return null;
    }
}
