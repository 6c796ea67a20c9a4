namespace HiMtf.Engine;

/// <summary>What an operator can do to a FIX session.</summary>
internal sealed class SessionControl(VenueControl control, Ports ports)
{
    /// <summary>The addresses of the sessions that are connected.</summary>
    public Task<Dictionary<string, string>> PeersAsync() => control.AskSocketThreadAsync(() =>
        ports.All.Where(port => port.Connection is not null).ToDictionary(port => port.Identity.MemberCompId, port => $"{port.Connection!.Applicant.Link.Peer}"));

    public Task<CommandResult> DisconnectAsync(string compId, Actor actor) => ChangeAsync(compId, actor, port =>
    {
        port.Connection?.LogOut("Disconnected by the venue's operator");
        return (_, _) => CommandResult.Done;
    });

    public Task<CommandResult> SetDisabledAsync(string compId, bool isDisabled, Actor actor) => ChangeAsync(compId, actor, port =>
    {
        if (isDisabled)
            port.Connection?.LogOut("The session has been disabled");
        return (core, numbers) =>
        {
            core.Sessions.Change(numbers with { IsDisabled = isDisabled });
            return CommandResult.Done;
        };
    });

    /// <summary>Reports that are waiting take the first of the new outgoing numbers, and come by resend.</summary>
    public Task<CommandResult> RenumberAsync(string compId, long? nextIncoming, long? nextOutgoing, Actor actor) => ChangeAsync(compId, actor, port =>
    {
        bool isConnected = port.Connection is not null;
        return (core, numbers) =>
        {
            if (isConnected)
                return CommandResult.Refused($"{compId} is connected. Disable it first, and enable it again afterwards.");
            if ((nextIncoming ?? nextOutgoing) is null || nextIncoming is < 1 or > FixSession.MaxSeqNum || nextOutgoing is < 1 or > FixSession.MaxSeqNum)
                return CommandResult.Refused($"Give nextIncoming, nextOutgoing or both, from 1 to {FixSession.MaxSeqNum}.");
            core.Sessions.Renumber(numbers, nextIncoming, nextOutgoing, core.Now);
            return CommandResult.Done;
        };
    });

    // No Logon gets in between the socket thread's part and the core's.
    private Task<CommandResult> ChangeAsync(string compId, Actor actor, Func<Port, Func<CoreStage, SessionNumbers, CommandResult>> start) => control.ChangeAsync(actor, () =>
    {
        if (ports.Find(compId) is not { } port)
            return _ => CommandResult.NotFound($"session {compId}");
        port.ChangesUnderWay++;
        var finish = start(port);
        return core =>
        {
            var result = finish(core, core.Sessions.NumbersOf(port.Index));
            core.Log.Cue(() => port.ChangesUnderWay--);
            return result;
        };
    });
}
