using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Sessions;
using HiMtf.Fix.Session;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Control;

/// <summary>Something that an operator does to one FIX session. No Logon gets in while it is under way.</summary>
internal abstract class SessionChange(string compId) : Change
{
    private SocketSide _sockets = null!;
    private SessionContext? _context;
    private bool _holdsLogons;

    public override Action? WhenOver => _holdsLogons ? () => _context!.ChangesUnderWay-- : null;

    protected string CompId => compId;
    protected bool IsConnected { get; private set; }

    public override void Look(SocketSide sockets, bool isPreview)
    {
        _sockets = sockets;
        _context = sockets.Sessions.Find(compId);
        IsConnected = _context?.Connection is not null;
        _holdsLogons = _context is not null && !isPreview;
        if (_holdsLogons)
            _context!.ChangesUnderWay++;
    }

    public override Plan PlanOn(VenueCore core) =>
        _context is null
            ? CommandResult.NotFound($"session {compId}")
            : PlanFor(core.State.LedgerOf(_context.Index), core);

    protected abstract Plan PlanFor(SessionLedger ledger, VenueCore core);

    /// <param name="first">What else the change does, before the logout.</param>
    protected Plan PlanToLogOut(string text, VenueCore core, Action? first = null, params ValueChange[] changes)
    {
        var context = _context!;
        var loggedOut = new ValueChange(compId, "loggedOn", core.Sessions.NumbersOf(context.Index).IsLoggedOn, false);
        var membership = core.State.Market.Registry.Sessions[context.Index].Membership;
        return Plan.To(first + LogOut, [loggedOut, .. changes]).Then(core.PlanFor(new CancelAtLogout([membership])));

        void LogOut() => _sockets.AfterCommit(core, () => context.Connection?.LogOut(text));
    }
}

/// <summary>It may log on again.</summary>
internal sealed class DisconnectSession(string compId) : SessionChange(compId)
{
    public override bool OnlyStopsTrading => true;

    public override string InWords(string idPrefix) => $"Disconnect {CompId}";

    protected override Plan PlanFor(SessionLedger ledger, VenueCore core) =>
        PlanToLogOut("Disconnected by the venue's operator", core);
}

internal sealed class DisableSession(string compId, bool isDisabled) : SessionChange(compId)
{
    public override bool OnlyStopsTrading => isDisabled;

    public override string InWords(string idPrefix) => $"{(isDisabled ? "Disable" : "Enable")} {CompId}";

    protected override Plan PlanFor(SessionLedger ledger, VenueCore core)
    {
        var change = new ValueChange(CompId, "disabled", ledger.Numbers.IsDisabled, isDisabled);
        return isDisabled ? PlanToLogOut("The session has been disabled", core, Set, change) : Plan.To(Set, change);

        void Set() => core.Sessions.Change(ledger.Numbers with { IsDisabled = isDisabled });
    }
}

/// <summary>Reports that are waiting take the first of the new outgoing numbers, and come by resend.</summary>
internal sealed class RenumberSession(string compId, long? nextIncoming, long? nextOutgoing) : SessionChange(compId)
{
    public override string InWords(string idPrefix) => $"Set the sequence numbers of {CompId}";

    protected override Plan PlanFor(SessionLedger ledger, VenueCore core)
    {
        if (IsConnected)
            return CommandResult.Refused($"{CompId} is connected. Disable it first, and enable it again afterwards.");
        bool hasNeither = nextIncoming is null && nextOutgoing is null;
        if (hasNeither || IsOutOfRange(nextIncoming) || IsOutOfRange(nextOutgoing))
            return CommandResult.Refused($"Give nextIncoming, nextOutgoing or both, from 1 to {FixSession.MaxSeqNum}.");

        var numbers = ledger.Numbers;
        long incoming = numbers.AwaitsReset ? 1 : numbers.NextIncoming;
        long outgoing = numbers.AwaitsReset ? 1 : numbers.NextOutgoing;
        return Plan.To(
                () => core.Sessions.Renumber(numbers, nextIncoming, nextOutgoing, core.Now),
                new ValueChange(CompId, "nextIncoming", incoming, nextIncoming ?? incoming),
                new ValueChange(CompId, "nextOutgoing", outgoing, nextOutgoing ?? outgoing)
            )
            .Warning(numbers.AwaitsReset ? [] : WarnOfRepeats(ledger));
    }

    private static bool IsOutOfRange(long? seqNum) => seqNum is < 1 or > FixSession.MaxSeqNum;

    private IEnumerable<string> WarnOfRepeats(SessionLedger ledger)
    {
        var numbers = ledger.Numbers;
        if (nextIncoming < numbers.NextIncoming)
            yield return $"The member may resend its messages from {nextIncoming} on, which were carried out once.";
        if (nextOutgoing is not null && nextOutgoing != numbers.NextOutgoing && numbers.Reports > 0)
        {
            yield return "Earlier reports can no longer be resent under their numbers. "
                + $"Those not known to have been read get new ones from {nextOutgoing}: {ledger.UnreadCount}.";
        }
    }
}

/// <summary>The member has told the operator that it has the reports of its earlier connections.</summary>
internal sealed class ConfirmReports(string compId) : SessionChange(compId)
{
    public override string InWords(string idPrefix) => $"Count the earlier reports of {CompId} as read";

    protected override Plan PlanFor(SessionLedger ledger, VenueCore core)
    {
        var numbers = ledger.Numbers;
        var inDoubt = new ReportRange(numbers.Delivered + 1, numbers.MaybeSent);
        long confirmed = inDoubt.Count - ledger.ReadAhead.CountWithin(inDoubt);
        long unsent = ledger.UnreadCount - confirmed;
        var plan = Plan.To(
            () => core.Sessions.MarkRead(numbers.Session, new ReportRange(1, numbers.MaybeSent)),
            new ValueChange(CompId, "reportsWaiting", ledger.UnreadCount, unsent) { Drifts = true }
        );
        if (confirmed > 0)
            plan = plan.Warning($"Reports that then count as read, and will not follow a reset: {confirmed}.");
        if (unsent == 0)
            return plan;
        return plan.Noting(
            $"Reports that no earlier connection was sent still wait, and hold the archive: {unsent}. "
                + "Have the session log on, or remove it from sessions.csv."
        );
    }
}
