using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace HiMtf.Harness;

/// <summary>
/// QuickFIX/n ignores the intermediate certificates that a server sends, but finds those in the user's store. So the
/// venue's are put there while they are needed. That store confers no trust.
/// </summary>
internal sealed class Intermediates : IDisposable
{
    private readonly X509Certificate2Collection _added = [];

    /// <summary>Shakes hands with the venue, and keeps its intermediates if they lead to the authority.</summary>
    public async Task FetchAsync(string host, int port, string authorityPath, TimeSpan timeout)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = host,
            CertificateChainPolicy = policy,
            RemoteCertificateValidationCallback = (_, _, chain, errors) =>
                errors == SslPolicyErrors.None && Keep(chain!),
        };
        try
        {
            policy.CustomTrustStore.ImportFromPemFile(authorityPath);
            using var deadline = new CancellationTokenSource(timeout);
            using var client = new TcpClient();
            await client.ConnectAsync(host, port, deadline.Token);
            await using var tls = new SslStream(client.GetStream());
            await tls.AuthenticateAsClientAsync(options, deadline.Token);
        }
        catch (Exception e) when (IsFaultOfConnection(e))
        {
            // The logon that follows meets the same fault, and names it.
        }
    }

    public void Dispose()
    {
        if (_added.Count == 0)
            return;
        using var store = OpenStore();
        store.RemoveRange(_added);
        _added.Clear();
    }

    private static bool IsFaultOfConnection(Exception e) =>
        e
            is AuthenticationException
                or CryptographicException
                or IOException
                or SocketException
                or OperationCanceledException;

    private static X509Store OpenStore() =>
        new(StoreName.CertificateAuthority, StoreLocation.CurrentUser, OpenFlags.ReadWrite);

    private bool Keep(X509Chain chain)
    {
        foreach (var element in chain.ChainElements.Skip(1).SkipLast(1))
        {
            using var store = OpenStore();
            var copy = X509CertificateLoader.LoadCertificate(element.Certificate.RawData);
            if (store.Certificates.Contains(copy))
                continue;
            store.Add(copy);
            _added.Add(copy);
        }

        return true;
    }
}
