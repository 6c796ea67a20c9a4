using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Reports;

/// <summary>
/// The one way from a decision to the state: each outcome is applied and handed on as the same value.
/// </summary>
internal sealed class Recorder(MarketState state, IOutcomeSink sink)
{
    public const int MaxOutcomeLength = 60_000;

    private readonly byte[] _scratch = new byte[MaxOutcomeLength];

    /// <summary>The time of what is being decided.</summary>
    public Moment Now { get; set; }

    public long TimeUs => Now.MarketUs;

    /// <summary>A writer for the next outcome. There is one buffer, so finish one before starting another.</summary>
    public RecordWriter Begin() => new(_scratch);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Record(in ExecutionRecord report)
    {
        state.Apply(report);
        sink.Record(report);
    }

    public void Record(OutcomeKind kind, ReadOnlySpan<byte> outcome)
    {
        state.Apply(kind, outcome);
        sink.Record(kind, outcome);
    }

    public void Record<T>(OutcomeKind kind, in T outcome)
        where T : unmanaged => Record(kind, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in outcome)));

    public void Record(in InstrumentTerms terms) => Record(OutcomeKind.TermsChanged, terms);

    public void Record(in TradingStatus status) => Record(OutcomeKind.StatusChanged, status);

    public void Record(in FirmStatus status) => Record(OutcomeKind.FirmChanged, status);

    public void Record(RareOutcome outcome) => Record(OutcomeKind.Rare, StoredJson.ToUtf8(outcome));

    public void Record(DateOnly date, Rulebook adopted) =>
        Record(OutcomeKind.RulebookAdopted, [.. BitConverter.GetBytes(date.DayNumber), .. StoredJson.Pack(adopted)]);

    /// <summary>Tells a session the outcome just recorded.</summary>
    public void Tell(MemberSession session, ReadOnlySpan<byte> attribution = default, MemberSession? owner = null) =>
        sink.Tell(session, isKept: true, attribution, owner);

    /// <summary>For what would be stale by the time that a session came back.</summary>
    public void TellIfThere(MemberSession session, ReadOnlySpan<byte> attribution = default)
    {
        if (session.Presence.IsConnected)
            sink.Tell(session, isKept: false, attribution, owner: null);
    }

    /// <summary>Tells a session of its order, and the drop copies of the firm that entered the order.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void TellWithCopies(MemberSession session, Firm firm, ReadOnlySpan<byte> attribution)
    {
        // A session that has moved to another firm hears nothing more of its old one.
        if (session.Firm == firm)
            Tell(session, attribution);
        foreach (var copy in CollectionsMarshal.AsSpan(firm.DropCopies))
        {
            if (copy != session)
                Tell(copy, owner: session);
        }
    }
}
