using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace HiMtf.Gateway;

/// <summary>Secrets come from the environment, and never from an option, which other users of the host could see.</summary>
internal static class Secret
{
    public static string? Read(string name) => Environment.GetEnvironmentVariable(SettingsReader.VariablePrefix + name) is { Length: > 0 } value ? value : null;

    /// <summary>A password is compared as the bytes that the member's engine sends.</summary>
    public static byte[] BytesOf(string password) => Encoding.UTF8.GetBytes(password);

    /// <summary>Loads a server's certificate with its key, and then the rest of its chain: from PEM files, or one PKCS #12 file.</summary>
    public static SslStreamCertificateContext? LoadCertificate(ConfigFolder folder, string setting, string? file, string? keyFile, Faults faults)
    {
        try
        {
            if (file is null)
                return null;
            X509Certificate2Collection chain = [];
            if (Path.GetExtension(file).ToUpperInvariant() is ".PFX" or ".P12")
                chain = [.. X509CertificateLoader.LoadPkcs12CollectionFromFile(folder.PathOf(file), Read("TLS_PASSWORD")).OrderBy(certificate => !certificate.HasPrivateKey)];
            else
                chain.ImportFromPemFile(folder.PathOf(file));
            if (chain is [{ HasPrivateKey: false }, ..])
                chain[0] = X509Certificate2.CreateFromPemFile(folder.PathOf(file), keyFile is null ? null : folder.PathOf(keyFile));
            return chain.Count > 0 ? SslStreamCertificateContext.Create(chain[0], [.. chain.Skip(1)], offline: true) : throw new CryptographicException("It holds no certificate.");
        }
        catch (Exception e) when (e is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            faults.Add(setting, $"{folder.PathOf(file!)} cannot be used: {e.Message}");
            return null;
        }
    }
}
