using System.Net.Security;

namespace HiMtf.Gateway.Configuration;

internal static class CertificateExpiry
{
    private static readonly TimeSpan _notice = TimeSpan.FromDays(30);

    /// <summary>Until it or one of its intermediate certificates expires. It is negative afterwards.</summary>
    public static TimeSpan TimeLeft(this SslStreamCertificateContext certificate) =>
        EndOf(certificate) - DateTime.UtcNow;

    /// <returns>Null while it has more than a month left.</returns>
    public static string? WarnOfExpiry(this SslStreamCertificateContext certificate)
    {
        var left = certificate.TimeLeft();
        if (left > _notice)
            return null;
        string verb = left < TimeSpan.Zero ? "expired" : "expires";
        return FormattableString.Invariant(
            $"the certificate {verb} on {EndOf(certificate):yyyy-MM-dd 'at' HH:mm} UTC; renew it, and reload"
        );
    }

    private static DateTime EndOf(SslStreamCertificateContext certificate) =>
        certificate
            .IntermediateCertificates.Append(certificate.TargetCertificate)
            .Min(each => each.NotAfter.ToUniversalTime());
}
