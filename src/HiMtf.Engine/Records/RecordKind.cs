using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HiMtf.Engine.Records;

/// <summary>
/// What a record in the journal is. Below <see cref="Stamp"/>, it is an <see cref="HiMtf.Market.Outcomes.OutcomeKind"/>
/// of the market's.
/// </summary>
internal enum RecordKind : byte
{
    /// <summary>The time of all that follows. Every frame starts with one.</summary>
    Stamp = 64,

    /// <summary>The first bytes of a record too long for one.</summary>
    Part = 65,
    Received = 66,
    Commanded = 67,

    /// <summary>A message that is no outcome of the market's: its MsgType, then its fields.</summary>
    Message = 68,

    /// <summary>The outcome or message before this goes to a session, under a number.</summary>
    Sent = 69,

    /// <summary>Formats 1 and 2 only.</summary>
    Delivered = 70,
    SessionChanged = 71,

    /// <summary>Marks the place at which the socket thread is to act. It means nothing on recovery.</summary>
    Cue = 72,
    Started = 73,
    Stopped = 74,
    Audited = 75,
    Alerted = 76,

    /// <summary>A session's long answer goes on by one step. The body is the session's index.</summary>
    Stepped = 77,

    /// <summary>A session's reports up to a number belong to another firm, and are never sent.</summary>
    Withheld = 78,

    /// <summary>A close, or the count for a new risk limit, goes on by one step.</summary>
    MarketStepped = 79,

    /// <summary>An execution, as what it adds to its frame. A <see cref="RecordCursor"/> gives it in full.</summary>
    PackedExecution = 80,

    /// <summary>Likewise a <see cref="Sent"/>: see <see cref="LastRecipients"/>. It has no length or body.</summary>
    SentNext = 81,

    /// <summary>A session is known to have read a run of its reports.</summary>
    ReportsRead = 82,

    /// <summary>A session's unread reports are about to get new numbers. The body is the session's index.</summary>
    CarryBegun = 83,

    /// <summary>A start has put its configuration in force, so the last stop no longer counts.</summary>
    Running = 84,
}

/// <summary>Followed by the message as it came, less any password.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Received(ushort Session, uint NextIncoming, bool IsRequest)
{
    public static ReadOnlySpan<byte> MessageOf(in JournalRecord record) => record.Body[Unsafe.SizeOf<Received>()..];
}

[Flags]
internal enum SentFlags : byte
{
    None = 0,

    /// <summary>It waits for the member and can be resent. Anything else is gap-filled.</summary>
    Report = 1,
    Mifid = 2,
    Microseconds = 4,
}

/// <summary>The sequence number is 0 for a report that waits for a session's numbers to be reset.</summary>
/// <remarks>From format 2, the routing fields of the message's header follow, as FIX.</remarks>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct Sent(ushort Session, uint SeqNum, SentFlags Flags)
{
    public const int Length = sizeof(ushort) + sizeof(uint) + sizeof(SentFlags);

    public readonly bool IsReport => Has(SentFlags.Report);

    public static ReadOnlySpan<byte> RouteOf(JournalRecord record) => record.Body[Length..];

    public readonly bool Has(SentFlags flag) => (Flags & flag) != 0;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Delivered(ushort Session, long ThroughReport);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct ReportsRead(ushort Session, long First, long Last);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Withheld(ushort Session, long ThroughReport);
