using System.Net;
using HiMtf.Engine.Transport;

namespace HiMtf.Engine.Authentication;

/// <summary>What a connection must show to log on as a session. All that are set must hold.</summary>
/// <param name="Password">Null for none.</param>
/// <param name="Certificates">
/// The SHA-256 fingerprints of its client certificates, in hexadecimal. Several allow a renewal.
/// </param>
/// <param name="Networks">Where it may connect from. None means anywhere.</param>
internal sealed record Credentials(PasswordHash? Password, string[] Certificates, IPNetwork[] Networks)
{
    public static readonly Credentials None = new(null, [], []);

    public bool HasSecret => Password is not null || Certificates.Length > 0;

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
