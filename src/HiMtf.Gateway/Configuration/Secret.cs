using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Configuration;

/// <summary>
/// Secrets come from the environment, and never from an option, which other users of the host could see.
/// </summary>
internal static class Secret
{
    public static string? Read(string name)
    {
        string? value = Environment.GetEnvironmentVariable(SettingsReader.VariablePrefix + name);
        return string.IsNullOrEmpty(value) ? null : value;
    }

    /// <summary>Makes or empties a file that only its owner can read.</summary>
    public static FileStream CreatePrivateFile(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        return new FileStream(path, options);
    }

    public static bool IsSha256(string hex) =>
        hex.Length == 2 * SHA256.HashSizeInBytes && hex.All(char.IsAsciiHexDigit);

    /// <summary>A password is compared as the bytes that the member's engine sends.</summary>
    public static byte[] BytesOf(string password) => Encoding.UTF8.GetBytes(password);

    /// <summary>As <see cref="ReadCertificate"/>, for a setting that may be absent or wrong.</summary>
    public static SslStreamCertificateContext? LoadCertificate(
        ConfigFolder folder,
        string setting,
        string? file,
        string? keyFile,
        Faults faults
    )
    {
        try
        {
            var certificate = file is null ? null : ReadCertificate(folder, file, keyFile);
            if (certificate?.WarnOfExpiry() is { } warning)
                faults.Warn(setting, warning);
            return certificate;
        }
        catch (Exception e) when (IsUnusableFile(e))
        {
            faults.Add(setting, $"{folder.PathOf(file!)} cannot be used: {e.Message}");
            return null;
        }
    }

    /// <summary>Reads a certificate, its key and the rest of its chain: from PEM files or one PKCS #12 file.</summary>
    public static SslStreamCertificateContext ReadCertificate(ConfigFolder folder, string file, string? keyFile)
    {
        string path = folder.PathOf(file);
        X509Certificate2Collection chain = [];
        if (Path.GetExtension(file).ToUpperInvariant() is ".PFX" or ".P12")
        {
            var bundle = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, Read("TLS_PASSWORD"));
            chain = [.. bundle.OrderBy(certificate => !certificate.HasPrivateKey)];
        }
        else
        {
            chain.ImportFromPemFile(path);
        }

        if (chain.Count == 0)
            throw new CryptographicException("It holds no certificate.");
        if (!chain[0].HasPrivateKey)
            chain[0] = ReadPemWithKey(path, keyFile is null ? null : folder.PathOf(keyFile));
        return SslStreamCertificateContext.Create(chain[0], [.. chain.Skip(1)], offline: true);
    }

    // A key read from PEM exists only in memory, and Windows' TLS cannot use such a key. One from PKCS #12 it can.
    private static X509Certificate2 ReadPemWithKey(string path, string? keyPath)
    {
        using var inMemory = X509Certificate2.CreateFromPemFile(path, keyPath);
        return X509CertificateLoader.LoadPkcs12(inMemory.Export(X509ContentType.Pkcs12), password: null);
    }

    private static bool IsUnusableFile(Exception e) =>
        e
            is CryptographicException
                or IOException
                or UnauthorizedAccessException
                or ArgumentException
                or NotSupportedException;
}
