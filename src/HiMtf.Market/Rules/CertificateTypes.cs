namespace HiMtf.Market.Rules;

/// <summary>The ten types of the Hi-Cert guide, and the hours that a certificate keeps unless it has its own.</summary>
internal static class CertificateTypes
{
    public static readonly TimeOnly UsualStart = new(9, 5);
    public static readonly TimeOnly UsualEnd = new(17, 30);

    public static IReadOnlyList<string> All { get; } =
    ["ESOT", "CALL", "PUT", "BULL", "BEAR", "FIXLEV", "LEV", "INV CP", "INV CCP", "INV NP"];

    public static CertificateClass ClassOf(string? type) =>
        type is "INV CP" or "INV CCP" or "INV NP" ? CertificateClass.Investment : CertificateClass.Leveraged;
}
