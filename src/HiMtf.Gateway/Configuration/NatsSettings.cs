using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Replication;
using HiMtf.Journal.Storage;

namespace HiMtf.Gateway.Configuration;

/// <summary>Checks the settings for the NATS servers, and puts them in the journal's terms.</summary>
internal static class NatsSettings
{
    public static ClusterOptions ToOptions(Settings settings)
    {
        var folder = settings.Folder();
        var options = new ClusterOptions(settings.Nats!, settings.Partition ?? "main", (long)settings.StreamMaxMb << 20)
        {
            CredentialsFile = settings.NatsCredentials is null ? null : folder.PathOf(settings.NatsCredentials),
            CaFile = settings.NatsCa is null ? null : folder.PathOf(settings.NatsCa),
        };
        if (settings.NatsCertificate is not { } certificate)
            return options;
        return options with { LoadCertificate = () => Secret.ReadCertificate(folder, certificate, settings.NatsKey) };
    }

    public static void Check(Settings settings, Faults faults)
    {
        bool isCluster = settings.Durability == Durability.Cluster;
        bool hasServers = settings.Nats is not null;
        if (isCluster != hasServers)
        {
            faults.Add(
                "nats",
                "durability cluster needs the servers' addresses in nats, and no other durability takes them"
            );
        }

        if (!hasServers)
            return;
        var folder = settings.Folder();
        if (settings.NatsCredentials is not null)
            CheckFile("natsCredentials", folder.PathOf(settings.NatsCredentials), FaultInCredentials, faults);
        if (settings.NatsCa is not null)
            CheckFile("natsCa", folder.PathOf(settings.NatsCa), FaultInAuthorities, faults);
        if (settings is { NatsKey: not null, NatsCertificate: null })
            faults.Add("natsKey", "a key needs its certificate; set natsCertificate");
        Secret.LoadCertificate(folder, "natsCertificate", settings.NatsCertificate, settings.NatsKey, faults);
    }

    private static void CheckFile(string setting, string path, Func<string, string?> findFault, Faults faults)
    {
        string? fault;
        try
        {
            fault = findFault(File.ReadAllText(path));
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            fault = $"{e.Message} A relative path starts from the configuration folder.";
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or CryptographicException)
        {
            fault = e.Message;
        }

        if (fault is not null)
            faults.Add(setting, $"{path} cannot be used: {fault}");
    }

    private static string? FaultInCredentials(string text)
    {
        bool hasToken = text.Contains("BEGIN NATS USER JWT", StringComparison.Ordinal);
        bool hasSeed = text.Contains("BEGIN USER NKEY SEED", StringComparison.Ordinal);
        return hasToken && hasSeed ? null : "It does not hold a user's JWT and seed.";
    }

    private static string? FaultInAuthorities(string text)
    {
        X509Certificate2Collection authorities = [];
        authorities.ImportFromPem(text);
        return authorities.Count > 0 ? null : "It holds no PEM certificate.";
    }
}
