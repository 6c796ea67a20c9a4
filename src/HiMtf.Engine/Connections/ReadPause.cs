using HiMtf.Fix.Session;

namespace HiMtf.Engine.Connections;

/// <summary>
/// Keeps a session from its turns to read while it has to wait: for an answer that is being made, for its budget, or
/// for its resends to leave.
/// </summary>
internal sealed class ReadPause(SessionConnection connection)
{
    private readonly SessionHost _host = connection.Host;

    public bool IsOn { get; private set; }

    private bool IsAwaitingAnswer => _host.Pacer.IsAwaitingAnswer || IsFeedCatchingUp;

    private bool IsFeedCatchingUp => _host.Session.State == SessionState.Active && _host.Feed?.IsCatchingUp == true;

    /// <summary>Call it before a turn.</summary>
    public bool AllowsTurn()
    {
        // Most pauses are over before more input comes, so the poller is told only if it does.
        if (IsOn)
            connection.Link.SetPaused(true);
        else if (MustWait())
            Begin();
        return !IsOn;
    }

    /// <summary>A turn that ends with an answer to wait for starts the pause at once.</summary>
    public void OnTurnEnded()
    {
        if (connection.State == ConnectionState.Open && IsAwaitingAnswer)
            Begin();
    }

    /// <returns>Whether it was on, and its cause has gone.</returns>
    public bool TryEnd()
    {
        if (!IsOn || MustWait())
            return false;

        IsOn = false;
        _host.Pacer.OnResumed();
        connection.Link.SetPaused(false);
        return true;
    }

    private bool MustWait()
    {
        // The pacer is asked first and always, since that is when it sees that an answer has been made.
        bool hasCause = _host.Pacer.MustWait() || IsAwaitingAnswer || connection.Writer.HasManyResendsWaiting;
        bool hasLoggedOn = _host.Session.State != SessionState.AwaitingLogon;
        return hasCause && hasLoggedOn && connection.State == ConnectionState.Open;
    }

    private void Begin()
    {
        IsOn = true;
        _host.Pacer.OnPaused();
        connection.Watch.Start();
    }
}
