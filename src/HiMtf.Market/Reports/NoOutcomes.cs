using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;

namespace HiMtf.Market.Reports;

/// <summary>For a market that only tries something out: nothing is journalled, and nobody is told.</summary>
internal sealed class NoOutcomes : IOutcomeSink
{
    public void Record(in ExecutionRecord report) { }

    public void Record(OutcomeKind kind, ReadOnlySpan<byte> outcome) { }

    public void Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner) { }
}
