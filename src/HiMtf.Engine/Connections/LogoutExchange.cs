using HiMtf.Engine.Platform;

namespace HiMtf.Engine.Connections;

/// <summary>
/// Decides whether a Logout was completed, and so shows that the member has read all that came before ours. It was if
/// the member answered ours, or closed the connection in good order after we answered its own.
/// </summary>
internal sealed class LogoutExchange(ILink link, Inbox inbox)
{
    private bool _hasMemberLoggedOut;
    private bool _hasAnsweredOurs;
    private bool _wasOpenAtAnswer;

    /// <summary>The member's close of the connection is yet to come, and will decide.</summary>
    public bool AwaitsClose => _hasMemberLoggedOut && !inbox.HasEnded;

    /// <summary>A host resets a connection that is closed with something unread.</summary>
    public bool IsComplete => (_hasAnsweredOurs || (_wasOpenAtAnswer && inbox.HasEnded)) && !link.WasReset;

    /// <param name="followsOurs">Ours had left by then.</param>
    public void OnMemberLogout(bool followsOurs)
    {
        _hasMemberLoggedOut = true;
        _hasAnsweredOurs = followsOurs;
    }

    public void OnAllSent() => _wasOpenAtAnswer = AwaitsClose;
}
