using System.Net.Security;

namespace HiMtf.Journal.Replication;

/// <summary>How to reach a partition's NATS servers. Each file is read again for every connection.</summary>
/// <param name="Urls">The servers, with commas between.</param>
/// <param name="Partition">The name under which one venue's streams and buckets are kept.</param>
/// <param name="MaxStreamBytes">Past this, the oldest of the history is dropped from the stream.</param>
internal sealed record ClusterOptions(string Urls, string Partition, long MaxStreamBytes)
{
    public string? CredentialsFile { get; init; }

    /// <summary>The authorities that vouch for the servers, as PEM. Null for the system's.</summary>
    public string? CaFile { get; init; }

    /// <summary>Null if this gateway has no certificate to show.</summary>
    public Func<SslStreamCertificateContext>? LoadCertificate { get; init; }

    public string JournalStream => $"himtf-{Partition}-journal";

    public string TradesStream => $"himtf-{Partition}-trades";

    public string LeaseBucket => $"himtf-{Partition}-lease";

    public string SnapshotBucket => $"himtf-{Partition}-snapshots";

    public string LeaseStream => $"KV_{LeaseBucket}";

    public string SnapshotStream => $"OBJ_{SnapshotBucket}";

    public long MaxTradesBytes => MaxStreamBytes / 4;

    /// <summary>The subject that goes into the journal's stream or the trades'.</summary>
    public static string SubjectOf(string stream) => stream.Replace('-', '.');
}
