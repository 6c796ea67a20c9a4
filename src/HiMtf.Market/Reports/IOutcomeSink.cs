using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;

namespace HiMtf.Market.Reports;

/// <summary>Takes the market's outcomes, in order.</summary>
internal interface IOutcomeSink
{
    void Record(in ExecutionRecord report);

    /// <summary>Takes any outcome but an execution.</summary>
    void Record(OutcomeKind kind, ReadOnlySpan<byte> outcome);

    /// <summary>The outcome just recorded is to be told to this session.</summary>
    /// <param name="session">Whom to tell.</param>
    /// <param name="isKept">It waits for a session that is away, and can be sent again.</param>
    /// <param name="attribution">That of the order or request, which starts with the route for its answers.</param>
    /// <param name="owner">For a drop copy, the session whose order it is about.</param>
    void Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner);
}
