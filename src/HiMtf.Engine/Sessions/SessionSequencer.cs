using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// The core's half of the session layer. It numbers every outgoing message in the batch that causes it, so the journal
/// never holds an outcome without its number or the other way round.
/// </summary>
internal sealed class SessionSequencer(VenueState state, RecordLog log) : IOutcomeSink
{
    // By the session whose order a drop copy is about.
    private byte[][] _routesOfCopies = RoutesOfCopies(state);

    // A reload can itself make reports, and those are the new firm's.
    private long[] _reportsAtLastRulebook = [];

    public void Adopt(VenueConfig config, long marketUs)
    {
        foreach (var session in state.Market.Registry.Sessions.Where(session => session.IsListed))
        {
            if (!config.Profiles.TryGetValue(session.Membership.CompId, out var profile))
                continue;
            var numbers = NumbersOf(session.Index);
            long fromUs = ScheduleStartUs(profile, numbers, marketUs);
            if (profile.Dialect != numbers.Dialect || fromUs != numbers.ScheduleFromUs)
                Change(numbers with { Dialect = profile.Dialect, ScheduleFromUs = fromUs });
        }
    }

    public SessionNumbers NumbersOf(ushort session) => state.LedgerOf(session).Numbers;

    void IOutcomeSink.Record(in ExecutionRecord report) => log.Write(report);

    void IOutcomeSink.Record(OutcomeKind kind, ReadOnlySpan<byte> outcome)
    {
        log.Write((RecordKind)kind, outcome);
        if (kind == OutcomeKind.DayStarted)
            log.MarkMilestone();
        else if (kind is OutcomeKind.RulebookAdopted or OutcomeKind.RulebookEdited)
            OnRulebook();
    }

    void IOutcomeSink.Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner)
    {
        var route = owner is null ? Route.StartOf(attribution) : _routesOfCopies[owner.Index];
        Number(session.Index, isKept, route);
    }

    public void Receive(ushort session, uint nextIncoming, bool isRequest, ReadOnlySpan<byte> message)
    {
        log.WriteReceived(session, nextIncoming, isRequest, message);
        state.LedgerOf(session).Numbers.NextIncoming = nextIncoming;
    }

    public void Send(ushort session, MsgType type, ReadOnlySpan<byte> fields, bool isReport = false)
    {
        log.Write(RecordKind.Message, type, fields);
        Number(session, isReport, route: default);
    }

    public void MarkRead(ushort session, params IEnumerable<ReportRange> ranges)
    {
        foreach (var range in ranges)
        {
            log.Write(RecordKind.ReportsRead, new ReportsRead(session, range.First, range.Last));
            state.LedgerOf(session).MarkRead(range);
        }
    }

    /// <summary>
    /// The session's reports from before the last rulebook are never sent. Their numbers are gap-filled.
    /// </summary>
    public void Withhold(ushort session)
    {
        var ledger = state.LedgerOf(session);
        ledger.WithheldThrough = _reportsAtLastRulebook.ElementAtOrDefault(session);
        log.Write(RecordKind.Withheld, new Withheld(session, ledger.WithheldThrough));
        MarkRead(session, new ReportRange(1, ledger.WithheldThrough));
    }

    /// <summary>The first half of a logon, after which the connection takes reports.</summary>
    public void BeginLogon(ushort session, AcceptedLogon logon, Stamp now)
    {
        var numbers = NumbersOf(session);
        if (logon.Reset)
            numbers = Restart(numbers, nextOutgoing: 1, firstCarried: 2, now);
        Change(numbers with { IsLoggedOn = true });
    }

    /// <summary>Sends the answering Logon.</summary>
    /// <returns>The reports that are to follow it, if any.</returns>
    public ReplayPlan? AnswerLogon(ushort session, AcceptedLogon logon, ReadOnlySpan<byte> fields)
    {
        var numbers = NumbersOf(session);
        Send(session, MsgType.Logon, fields);
        long carried = state.LedgerOf(session).CarriedCount;
        if (logon.Reset && carried > 0)
        {
            Change(NumbersOf(session) with { NextOutgoing = numbers.FirstCarriedSeqNum + carried });
            return PlanReplay(session, numbers.FirstCarriedSeqNum, last: 0, isResend: false);
        }

        bool hasMissedSome = logon.ResendFrom > 0 && logon.ResendFrom < numbers.NextOutgoing;
        return hasMissedSome ? PlanReplay(session, logon.ResendFrom, last: 0, isResend: true) : null;
    }

    public void LogOff(ushort session)
    {
        var numbers = NumbersOf(session);
        Change(numbers with { IsLoggedOn = false, MaybeSent = LastMaybeSent(numbers) });
    }

    /// <summary>Plans the sending of a range from the journal. <paramref name="last"/> is 0 for all there is.</summary>
    /// <returns>Null if the range is empty.</returns>
    public ReplayPlan? PlanReplay(ushort session, long first, long last, bool isResend)
    {
        var ledger = state.LedgerOf(session);
        long lastSent = ledger.Numbers.NextOutgoing - 1;
        last = last == 0 ? lastSent : Math.Min(last, lastSent);
        return first > last ? null : ReplayPlan.For(ledger, first, last, isResend, log.End);
    }

    public void ResetAtNextLogon(ushort session, long marketUs) =>
        Change(NumbersOf(session) with { AwaitsReset = true, ScheduleFromUs = marketUs });

    public void Renumber(SessionNumbers numbers, long? nextIncoming, long? nextOutgoing, Stamp now)
    {
        // A scheduled reset that has yet to take effect supplies any number that is not given.
        if (numbers.AwaitsReset)
        {
            nextIncoming ??= 1;
            nextOutgoing ??= 1;
        }

        numbers.NextIncoming = nextIncoming ?? numbers.NextIncoming;
        if (nextOutgoing is { } first && (first != numbers.NextOutgoing || numbers.AwaitsReset))
        {
            long waiting = state.LedgerOf(numbers.Session).UnreadCount;
            numbers = Restart(numbers, nextOutgoing: first + waiting, firstCarried: first, now);
        }

        Change(numbers);
    }

    public void Change(in SessionNumbers numbers)
    {
        log.Write(RecordKind.SessionChanged, numbers);
        state.LedgerOf(numbers.Session).Apply(numbers);
    }

    // A schedule counts from when it is first set, not from when the session was added.
    private static long ScheduleStartUs(SessionProfile profile, in SessionNumbers numbers, long marketUs)
    {
        if (profile.ResetSchedule == ResetSchedule.Never)
            return 0;
        return numbers.ScheduleFromUs == 0 ? marketUs : numbers.ScheduleFromUs;
    }

    private static long LastMaybeSent(in SessionNumbers numbers) =>
        numbers.IsLoggedOn ? numbers.Reports : numbers.MaybeSent;

    // Numbers start again, and the reports that are not known to have been read are carried over to new ones.
    private SessionNumbers Restart(SessionNumbers numbers, long nextOutgoing, long firstCarried, Stamp now)
    {
        log.Write(RecordKind.CarryBegun, numbers.Session);
        state.LedgerOf(numbers.Session).BeginCarry();
        return numbers with
        {
            NextOutgoing = nextOutgoing,
            FirstCarriedSeqNum = firstCarried,
            AwaitsReset = false,
            FirstCarried = numbers.Delivered + 1,
            LastCarried = numbers.Reports,
            LastCarriedInDoubt = LastMaybeSent(numbers),
            CarriedAtUs = now.RealUs,
        };
    }

    private static byte[][] RoutesOfCopies(VenueState state) =>
        [.. state.Market.Registry.Sessions.Select(session => Route.OnBehalfOf(session.Membership.CompId))];

    private void OnRulebook()
    {
        _reportsAtLastRulebook = [.. state.Ledgers.Select(ledger => ledger.Numbers.Reports)];
        _routesOfCopies = RoutesOfCopies(state);
    }

    private void Number(ushort session, bool isReport, ReadOnlySpan<byte> route)
    {
        var ledger = state.LedgerOf(session);
        bool waitsForReset = isReport && ledger.Numbers.AwaitsReset;
        uint seqNum = waitsForReset ? 0 : (uint)ledger.Numbers.NextOutgoing;
        var flags = isReport ? SentFlags.Report : SentFlags.None;
        log.WriteSent(session, seqNum, ledger.Numbers.Dialect | flags, route);
        ledger.ApplySent(seqNum, isReport, log.Position);
    }
}
