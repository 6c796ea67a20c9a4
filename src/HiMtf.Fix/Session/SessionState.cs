namespace HiMtf.Fix.Session;

internal enum SessionState
{
    AwaitingLogon,
    Active,

    /// <summary>We have sent a Logout and wait for the member's.</summary>
    LoggingOut,
    Closed,
}
