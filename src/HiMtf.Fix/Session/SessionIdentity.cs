using System.Runtime.CompilerServices;
using System.Text;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Session;

/// <summary>What the header of an outgoing message says beyond the two names.</summary>
/// <param name="SeqNum">MsgSeqNum(34).</param>
/// <param name="SendingTimeUs">SendingTime(52).</param>
/// <param name="OrigSendingTimeUs">When it was first sent, if this is a resend; or else 0.</param>
/// <param name="PossResend">The member may have had the same content under another number.</param>
/// <param name="Microseconds">Timestamps have six decimals, not three.</param>
internal readonly record struct Header(
    long SeqNum,
    long SendingTimeUs,
    long OrigSendingTimeUs = 0,
    bool PossResend = false,
    bool Microseconds = false
);

/// <summary>The two ends of a session.</summary>
internal sealed class SessionIdentity(string venueCompId, string memberCompId)
{
    private readonly byte[] _venue = Encoding.Latin1.GetBytes(venueCompId);
    private readonly byte[] _member = Encoding.Latin1.GetBytes(memberCompId);
    private readonly byte[] _names = Encoding.Latin1.GetBytes($"49={venueCompId}\u000156={memberCompId}\u0001");

    public string MemberCompId => memberCompId;

    public bool Matches(in FixMessage incoming) =>
        incoming[Tag.SenderCompID].SequenceEqual(_member) && incoming[Tag.TargetCompID].SequenceEqual(_venue);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Begin(ref FieldWriter message, MsgType type, in Header header, TimestampFormat timestamps)
    {
        // A copy can stay in registers.
        var writer = message;
        writer.Begin(type);
        writer.Add(Tag.MsgSeqNum, header.SeqNum);
        writer.AddFields(_names);
        writer.Add(Tag.SendingTime, timestamps, header.SendingTimeUs, header.Microseconds);
        if (header.OrigSendingTimeUs != 0)
        {
            writer.Add(Tag.PossDupFlag, 'Y');
            writer.Add(Tag.OrigSendingTime, timestamps, header.OrigSendingTimeUs, header.Microseconds);
        }

        if (header.PossResend)
            writer.Add(Tag.PossResend, 'Y');
        message.CatchUp(writer);
    }
}
