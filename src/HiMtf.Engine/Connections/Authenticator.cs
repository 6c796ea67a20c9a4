using HiMtf.Engine.Core;
using HiMtf.Engine.Sessions;
using HiMtf.Fix;
using HiMtf.Fix.Session;

namespace HiMtf.Engine.Connections;

/// <summary>Decides whether a Logon comes from the session that it names. A refusal uses none of its numbers.</summary>
internal sealed class Authenticator(EventRing ring, PasswordChecks passwords)
{
    /// <returns>False if the attempt has been refused, or is to ask again when its password has been checked.</returns>
    public bool Accepts(
        in FixMessage logon,
        LogonAttempt attempt,
        SessionIdentity identity,
        Credentials credentials,
        ushort session
    )
    {
        attempt.Refusal = LogonFaults.FindUnanswerable(logon, identity, ring.Now.RealUs);
        if (attempt.Refusal is not null)
            return false;

        attempt.Refusal = credentials.FindFault(attempt.Link);
        if (attempt.Refusal is null && credentials.Passwords.Length > 0)
        {
            if (passwords.Check(logon[Tag.Password], credentials.Passwords, session, attempt) is not { } isRight)
                return false;
            attempt.Refusal = isRight ? null : "Password(554) is missing or wrong";
        }

        // A Logout uses up a number in the member's engine, which is harmless only if it resets at every Logon.
        if (attempt.Refusal is not null && logon.IsSet(Tag.ResetSeqNumFlag))
            attempt.Answer = "The password, client certificate or address is not accepted";
        return attempt.Refusal is null;
    }
}
