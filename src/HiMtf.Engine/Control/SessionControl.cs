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
    /// <summary>The addresses of the sessions that are connected.</summary>
    public Task<Dictionary<string, string>> PeersAsync() =>
        control.AskSocketThreadAsync(() =>
            sessions
                .All.Where(session => session.Connection is not null)
                .ToDictionary(session => session.Identity.MemberCompId, session => $"{session.Connection!.Link.Peer}")
        );

    public Task<CommandResult> DisconnectAsync(string compId, Actor actor) => ChangeAsync(compId, actor, session =>
        {
            session.Connection?.LogOut("Disconnected by the venue's operator");
            return (_, _) => CommandResult.Done;
        });

    public Task<CommandResult> SetDisabledAsync(string compId, bool isDisabled, Actor actor) =>
        ChangeAsync(compId, actor, session =>
        {
            if (isDisabled)
                session.Connection?.LogOut("The session has been disabled");
            return (core, numbers) =>
            {
                core.Sessions.Change(numbers with { IsDisabled = isDisabled });
                return CommandResult.Done;
            };
        });

    /// <summary>Reports that are waiting take the first of the new outgoing numbers, and come by resend.</summary>
    public Task<CommandResult> RenumberAsync(string compId, long? nextIncoming, long? nextOutgoing, Actor actor) =>
        ChangeAsync(compId, actor, session =>
        {
            bool isConnected = session.Connection is not null;
            return (core, numbers) =>
            {
                if (isConnected)
                    return CommandResult.Refused(
                        $"{compId} is connected. Disable it first, and enable it again afterwards."
                    );
                if (
                    (nextIncoming ?? nextOutgoing) is null
                    || nextIncoming is < 1 or > FixSession.MaxSeqNum
                    || nextOutgoing is < 1 or > FixSession.MaxSeqNum
                )
                    return CommandResult.Refused(
                        $"Give nextIncoming, nextOutgoing or both, from 1 to {FixSession.MaxSeqNum}."
                    );
                core.Sessions.Renumber(numbers, nextIncoming, nextOutgoing, core.Now);
                return CommandResult.Done;
            };
        });

    // No Logon gets in between the socket thread's part and the core's.
    private Task<CommandResult> ChangeAsync(
        string compId,
        Actor actor,
        Func<SessionContext, Func<VenueCore, SessionNumbers, CommandResult>> start
    ) => control.ChangeAsync(actor, () =>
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
        });
}
