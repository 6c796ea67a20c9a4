using System.Net;
using HiMtf.Engine.Platform;

namespace HiMtf.Engine.Sessions;

/// <summary>What a connection must show to log on as a session. All that are set must hold.</summary>
/// <param name="Passwords">Any of them will do. Two allow a change with no break.</param>
/// <param name="Certificates">
/// The SHA-256 fingerprints of its client certificates, in hexadecimal. Several allow a renewal.
/// </param>
/// <param name="Networks">Where it may connect from. None means anywhere.</param>
internal sealed record Credentials(PasswordHash[] Passwords, string[] Certificates, IPNetwork[] Networks)
{
    public const int MaxPasswords = 2;

    public static readonly Credentials None = new([], [], []);

    public bool HasSecret => Passwords.Length > 0 || Certificates.Length > 0;

    /// <summary>For a connection that is logged on already. Null if it would still be let in.</summary>
    /// <param name="matched">The hash that its password matched then, if any.</param>
    public string? FindFault(ILink link, PasswordHash? matched)
    {
        bool hasPassword = Passwords.Length == 0 || Passwords.Any(hash => hash.IsSameAs(matched));
        return FindFault(link)
            ?? (hasPassword ? null : "the password_hash with which it logged on is not the session's");
    }

    /// <summary>All but the password. Null if the link passes.</summary>
    public string? FindFault(ILink link)
    {
        if (Networks.Length > 0 && !Networks.Any(network => network.Contains(link.Peer.Address)))
            return "its address is not on the session's allow-list";
        if (Certificates.Length == 0)
            return null;
        if (link.ClientCertificate is not { } shown)
            return "it showed no client certificate that is valid today";
        if (!Certificates.Contains(shown, StringComparer.OrdinalIgnoreCase))
            return $"its client certificate, {shown}, is not the session's";
        return null;
    }
}
