using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Fix.Session;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Control;

/// <summary>What an operator can do to a FIX session.</summary>
internal sealed class SessionControl(VenueControl control, SessionContexts sessions)
{
    /// <summary>The addresses of the sessions that are connected.</summary>
    public Task<Dictionary<string, string>> PeersAsync() => control.AskSocketThreadAsync(ListPeers);

    public Task<CommandResult> DisconnectAsync(string compId, Actor actor) =>
        ChangeAsync(compId, actor, new SessionChange { LogoutText = "Disconnected by the venue's operator" });

    public Task<CommandResult> SetDisabledAsync(string compId, bool isDisabled, Actor actor)
    {
        string? logoutText = isDisabled ? "The session has been disabled" : null;
        return ChangeAsync(compId, actor, new SessionChange { IsDisabled = isDisabled, LogoutText = logoutText });
    }

    /// <summary>Reports that are waiting take the first of the new outgoing numbers, and come by resend.</summary>
    public Task<CommandResult> RenumberAsync(string compId, long? nextIncoming, long? nextOutgoing, Actor actor) =>
        ChangeAsync(compId, actor, new SessionChange { Numbers = (nextIncoming, nextOutgoing) });

    /// <summary>The member has told the operator that it has the reports of its earlier connections.</summary>
    public Task<CommandResult> ConfirmReportsAsync(string compId, Actor actor) =>
        ChangeAsync(compId, actor, new SessionChange { ConfirmsReports = true });

    private static bool IsOutOfRange(long? seqNum) => seqNum is < 1 or > FixSession.MaxSeqNum;

    private static CommandResult Describe(VenueState state, ushort index, SessionChange change)
    {
        var session = state.Market.Registry.Sessions[index];
        var ledger = state.LedgerOf(index);
        var numbers = ledger.Numbers;
        var inDoubt = new ReportRange(numbers.Delivered + 1, change.ConfirmsReports ? numbers.MaybeSent : 0);
        long confirmed = inDoubt.Count - ledger.ReadAhead.CountWithin(inDoubt);
        string compId = session.Membership.CompId;
        long incoming = numbers.AwaitsReset ? 1 : numbers.NextIncoming;
        long outgoing = numbers.AwaitsReset ? 1 : numbers.NextOutgoing;
        bool logsOut = change.LogoutText is not null;
        return CommandResult.Done with
        {
            Changes = ValueChange.Among(
                new ValueChange(compId, "loggedOn", numbers.IsLoggedOn, numbers.IsLoggedOn && !logsOut),
                new ValueChange(compId, "disabled", numbers.IsDisabled, change.IsDisabled ?? numbers.IsDisabled),
                new ValueChange(compId, "nextIncoming", incoming, change.Numbers?.NextIncoming ?? incoming),
                new ValueChange(compId, "nextOutgoing", outgoing, change.Numbers?.NextOutgoing ?? outgoing),
                new ValueChange(compId, "reportsWaiting", ledger.UnreadCount, ledger.UnreadCount - confirmed)
            ),
            Warnings = [.. WarnOf(change, ledger, confirmed)],
            Notes =
                change.ConfirmsReports && ledger.UnreadCount > confirmed
                    ? [NoteUnsent(ledger.UnreadCount - confirmed)]
                    : [],
            Cancelled = logsOut ? state.Market.OrdersLostAtDisconnect(session) : CancelledOrders.None,
        };
    }

    private static string NoteUnsent(long count) =>
        $"Reports that no earlier connection was sent still wait, and hold the archive: {count}. "
        + "Have the session log on, or remove it from sessions.csv.";

    private static IEnumerable<string> WarnOf(SessionChange change, SessionLedger ledger, long confirmed)
    {
        var numbers = ledger.Numbers;
        if (confirmed > 0)
            yield return $"Reports that then count as read, and will not follow a reset: {confirmed}.";
        if (change.Numbers is not var (incoming, outgoing) || numbers.AwaitsReset)
            yield break;

        if (incoming < numbers.NextIncoming)
            yield return $"The member may resend its messages from {incoming} on, which have been carried out once.";
        if (outgoing is not null && outgoing != numbers.NextOutgoing && numbers.Reports > 0)
        {
            yield return "Earlier reports can no longer be resent under their numbers. "
                + $"Those not known to have been read get new ones from {outgoing}: {ledger.UnreadCount}.";
        }
    }

    private Dictionary<string, string> ListPeers()
    {
        var connected = sessions.All.Where(session => session.Connection is not null);
        return connected.ToDictionary(
            session => session.Identity.MemberCompId,
            session => $"{session.Connection!.Link.Peer}"
        );
    }

    private Task<CommandResult> ChangeAsync(string compId, Actor actor, SessionChange change) =>
        actor.IsPreview ? PreviewAsync(compId, change) : control.ChangeAsync(actor, () => BeginChange(compId, change));

    private async Task<CommandResult> PreviewAsync(string compId, SessionChange change)
    {
        var (refusal, session) = await control.AskSocketThreadAsync(() =>
            (FindRefusal(compId, change), sessions.Find(compId))
        );
        return refusal ?? await control.QueryAsync((state, _) => Describe(state, session!.Index, change));
    }

    private CommandResult? FindRefusal(string compId, SessionChange change)
    {
        if (sessions.Find(compId) is not { } session)
            return CommandResult.NotFound($"session {compId}");
        if (change.Numbers is not var (incoming, outgoing))
            return null;
        if (session.Connection is not null)
            return CommandResult.Refused($"{compId} is connected. Disable it first, and enable it again afterwards.");

        bool hasNeither = incoming is null && outgoing is null;
        if (hasNeither || IsOutOfRange(incoming) || IsOutOfRange(outgoing))
            return CommandResult.Refused($"Give nextIncoming, nextOutgoing or both, from 1 to {FixSession.MaxSeqNum}.");
        return null;
    }

    // No Logon gets in between the socket thread's half and the core's.
    private Func<VenueCore, CommandResult> BeginChange(string compId, SessionChange change)
    {
        if (FindRefusal(compId, change) is { } refusal)
            return _ => refusal;

        var session = sessions.Find(compId)!;
        session.ChangesUnderWay++;
        if (change.LogoutText is { } text)
            session.Connection?.LogOut(text);

        return core =>
        {
            var result = Describe(core.State, session.Index, change);
            var numbers = core.Sessions.NumbersOf(session.Index);
            if (change.IsDisabled is { } isDisabled)
                core.Sessions.Change(numbers with { IsDisabled = isDisabled });
            if (change.Numbers is var (incoming, outgoing))
                core.Sessions.Renumber(numbers, incoming, outgoing, core.Now);
            if (change.ConfirmsReports)
                core.Sessions.MarkRead(session.Index, new ReportRange(1, numbers.MaybeSent));
            core.Log.Cue(() => session.ChangesUnderWay--);
            return result;
        };
    }

    /// <summary>Null leaves a thing as it is.</summary>
    private sealed record SessionChange
    {
        public string? LogoutText { get; init; }
        public bool? IsDisabled { get; init; }
        public bool ConfirmsReports { get; init; }
        public (long? NextIncoming, long? NextOutgoing)? Numbers { get; init; }
    }
}
