using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Fix.Session;
using HiMtf.Market.Commands;

namespace HiMtf.Engine.Control;

/// <summary>What an operator can do to a FIX session.</summary>
internal sealed class SessionControl(VenueControl control, SessionContexts sessions)
{
    /// <summary>The half of a change that runs on the core's thread, given the session's numbers.</summary>
    private delegate CommandResult CoreChange(VenueCore core, SessionNumbers numbers);

    /// <summary>The addresses of the sessions that are connected.</summary>
    public Task<Dictionary<string, string>> PeersAsync() => control.AskSocketThreadAsync(ListPeers);

    public Task<CommandResult> DisconnectAsync(string compId, Actor actor) => ChangeAsync(compId, actor, Disconnect);

    public Task<CommandResult> SetDisabledAsync(string compId, bool isDisabled, Actor actor) =>
        ChangeAsync(compId, actor, session => SetDisabled(session, isDisabled));

    /// <summary>Reports that are waiting take the first of the new outgoing numbers, and come by resend.</summary>
    public Task<CommandResult> RenumberAsync(string compId, long? nextIncoming, long? nextOutgoing, Actor actor) =>
        ChangeAsync(compId, actor, session => Renumber(session, nextIncoming, nextOutgoing));

    private static CoreChange Disconnect(SessionContext session)
    {
        session.Connection?.LogOut("Disconnected by the venue's operator");
        return (_, _) => CommandResult.Done;
    }

    private static CoreChange SetDisabled(SessionContext session, bool isDisabled)
    {
        if (isDisabled)
            session.Connection?.LogOut("The session has been disabled");
        return (core, numbers) =>
        {
            core.Sessions.Change(numbers with { IsDisabled = isDisabled });
            return CommandResult.Done;
        };
    }

    private static CoreChange Renumber(SessionContext session, long? nextIncoming, long? nextOutgoing)
    {
        string compId = session.Identity.MemberCompId;
        if (session.Connection is not null)
            return Refuse($"{compId} is connected. Disable it first, and enable it again afterwards.");
        bool hasNeither = nextIncoming is null && nextOutgoing is null;
        if (hasNeither || IsOutOfRange(nextIncoming) || IsOutOfRange(nextOutgoing))
            return Refuse($"Give nextIncoming, nextOutgoing or both, from 1 to {FixSession.MaxSeqNum}.");

        return (core, numbers) =>
        {
            core.Sessions.Renumber(numbers, nextIncoming, nextOutgoing, core.Now);
            return CommandResult.Done;
        };
    }

    private static bool IsOutOfRange(long? seqNum) => seqNum is < 1 or > FixSession.MaxSeqNum;

    private static CoreChange Refuse(string reason) => (_, _) => CommandResult.Refused(reason);

    private Dictionary<string, string> ListPeers()
    {
        var connected = sessions.All.Where(session => session.Connection is not null);
        return connected.ToDictionary(
            session => session.Identity.MemberCompId,
            session => $"{session.Connection!.Link.Peer}"
        );
    }

    private Task<CommandResult> ChangeAsync(string compId, Actor actor, Func<SessionContext, CoreChange> start) =>
        control.ChangeAsync(actor, () => BeginChange(compId, start));

    // No Logon gets in between the socket thread's half and the core's.
    private Func<VenueCore, CommandResult> BeginChange(string compId, Func<SessionContext, CoreChange> start)
    {
        if (sessions.Find(compId) is not { } session)
            return _ => CommandResult.NotFound($"session {compId}");
        session.ChangesUnderWay++;
        var finish = start(session);
        return core =>
        {
            var result = finish(core, core.Sessions.NumbersOf(session.Index));
            core.Log.Cue(() => session.ChangesUnderWay--);
            return result;
        };
    }
}
