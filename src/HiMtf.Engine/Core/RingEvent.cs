using HiMtf.Engine.Records;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;

namespace HiMtf.Engine.Core;

internal enum EventKind : byte
{
    /// <summary>Nothing but the time.</summary>
    Tick,

    /// <summary>A member's message, for the record, with the first request that it makes.</summary>
    Received,

    /// <summary>A further entry of the same message.</summary>
    Request,

    /// <summary>A message that the session layer wants numbered and sent.</summary>
    Send,

    /// <summary>The next part of a long answer, for whichever session's turn it is.</summary>
    Step,

    /// <summary>
    /// Something rare, such as a logon or an operator's command, to run in its turn on the core's thread.
    /// </summary>
    Task,

    /// <summary>A task that only reads, and so leaves no trace in the journal.</summary>
    Query,
}

/// <summary>One slot of the ring. Its bytes lie on the ring's tape.</summary>
internal struct RingEvent
{
    public EventKind Kind;

    /// <summary>It may change the rules, so the checks go no further until the core has dealt with it.</summary>
    public bool IsBarrier;

    /// <summary>All that comes of one message is journalled in one batch, so a batch may end only here.</summary>
    public bool EndsGroup;

    /// <summary>Received: the market acted on it. Send: it is kept for resending.</summary>
    public bool IsBusiness;
    public ushort Session;
    public MsgType Type;
    public int TextStart;
    public int TextLength;

    /// <summary>Received: how much of the text is the message. The rest is its requests' appendix.</summary>
    public int MessageLength;

    public long TapeEnd;

    /// <summary>Received: the next MsgSeqNum expected.</summary>
    public long Number;
    public Stamp Stamp;
    public Action<VenueCore>? Task;
    public Request Request;

    public readonly bool HasRequest => Kind == EventKind.Request || (Kind == EventKind.Received && IsBusiness);
}
