using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace HiMtf.Tests;

internal static class Certificates
{
    /// <summary>
    /// Makes a self-signed certificate for loopback, and saves it as name.pem, name.key and name.pfx.
    /// </summary>
    public static X509Certificate2 Make(TempFolder folder, string name, int daysLeft = 90)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={Path.GetFileName(name)}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(ForServersAndClients());
        var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-2),
            DateTimeOffset.UtcNow.AddDays(daysLeft)
        );
        folder.Write($"{name}.pem", certificate.ExportCertificatePem());
        folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        File.WriteAllBytes(folder[$"{name}.pfx"], certificate.Export(X509ContentType.Pkcs12, "pfx"));
        return certificate;
    }

    /// <summary>Makes an authority, and saves its certificate as name.pem.</summary>
    public static X509Certificate2 MakeAuthority(TempFolder folder, string name, X509Certificate2 parent = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={Path.GetFileName(name)}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        var now = DateTimeOffset.UtcNow;
        var authority = parent is null
            ? request.CreateSelfSigned(now.AddDays(-1), now.AddDays(90))
            : request.Create(parent, parent.NotBefore, parent.NotAfter, [1]).CopyWithPrivateKey(key);
        folder.Write($"{name}.pem", authority.ExportCertificatePem());
        return authority;
    }

    /// <summary>Has an authority issue a certificate for loopback, and saves it as name.pem and name.key.</summary>
    public static void Issue(X509Certificate2 authority, TempFolder folder, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={Path.GetFileName(name)}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(ForServersAndClients());
        byte[] serial = [1, .. RandomNumberGenerator.GetBytes(8)];
        using var certificate = request.Create(authority, authority.NotBefore, authority.NotAfter, serial);
        folder.Write($"{name}.pem", certificate.ExportCertificatePem());
        folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
    }

    private static X509EnhancedKeyUsageExtension ForServersAndClients() =>
        new([new Oid("1.3.6.1.5.5.7.3.1"), new Oid("1.3.6.1.5.5.7.3.2")], critical: false);
}
