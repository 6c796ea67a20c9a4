using HiMtf.Engine.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// What has happened since the process began to serve. The socket thread counts, with plain adds, and any thread may
/// read.
/// </summary>
internal sealed class VenueStats
{
    private static readonly RejectCode[] _codes = Enum.GetValues<RejectCode>();

    private readonly long[] _rejects = new long[Membership.MaxSessions * _codes.Length];

    public long Requests { get; private set; }

    public long Orders { get; private set; }

    public long Quotes { get; private set; }

    public long Trades => Fills / 2;

    /// <summary>
    /// From just before a request is read off its socket to just after its answers have been handed to theirs.
    /// </summary>
    public LatencyCounts Latency { get; } = new();

    private long Fills { get; set; }

    public IEnumerable<(ushort Session, RejectCode Code, long Count)> Rejects(int sessions)
    {
        for (int i = 0; i < sessions * _codes.Length; i++)
        {
            if (_rejects[i] > 0)
                yield return ((ushort)(i / _codes.Length), _codes[i % _codes.Length], _rejects[i]);
        }
    }

    public long RejectsOf(ushort session, RejectCode code) => _rejects[IndexOf(session, code)];

    /// <summary>For a session that has moved to another firm, whose rejects those were not.</summary>
    public void ForgetRejects(ushort session) => _rejects.AsSpan(session * _codes.Length, _codes.Length).Clear();

    public void CountAnswered(int requests, long durationUs)
    {
        Requests += requests;
        Latency.Add(durationUs, requests);
    }

    public void Count(in JournalRecord record)
    {
        switch (record.Outcome)
        {
            case OutcomeKind.Execution:
                ref readonly var execution = ref record.Execution;
                Orders += execution.Type == ExecType.New ? 1 : 0;
                Fills += execution.Type == ExecType.Trade ? 1 : 0;
                if (execution.Type == ExecType.Rejected)
                    CountReject(execution.Session, execution.Code);
                break;
            case OutcomeKind.Refusal:
                CountReject(record.As<Refusal>().Session, record.As<Refusal>().Code);
                break;
            case OutcomeKind.Quote when record.As<QuoteOutcome>().Status == QuoteStatus.Rejected:
                CountReject(record.As<QuoteOutcome>().Session, record.As<QuoteOutcome>().Code);
                break;
            case OutcomeKind.Quote:
                Quotes += record.As<QuoteOutcome>().Status == QuoteStatus.Accepted ? 1 : 0;
                break;
        }
    }

    private static int IndexOf(ushort session, RejectCode code) =>
        (session * _codes.Length) + _codes.AsSpan().IndexOf(code);

    private void CountReject(ushort session, RejectCode code) => _rejects[IndexOf(session, code)]++;
}
