using System.ComponentModel.DataAnnotations;
using System.Net;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Platform;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>
/// The program's settings. Each is named the same in gateway.json, in a HIMTF_ variable and as an option.
/// </summary>
internal sealed record Settings
{
    public string? Config { get; init; }

    public string Data { get; init; } = "data";

    public IPAddress Listen { get; init; } = IPAddress.Loopback;

    [Range(0, 65_535)]
    public int Port { get; init; } = 9878;

    public IPAddress AdminListen { get; init; } = IPAddress.Loopback;

    [Range(0, 65_535)]
    public int AdminPort { get; init; } = 9879;

    /// <summary>With a certificate, the admin port speaks only HTTPS.</summary>
    public string? AdminCertificate { get; init; }

    public string? AdminKey { get; init; }

    public LogFormat LogFormat { get; init; }

    [RegularExpression("[!-~]{1,32}", ErrorMessage = "1 to 32 ASCII characters with no space")]
    public string CompId { get; init; } = "HIMTF";

    /// <summary>With a certificate, the FIX port speaks only TLS. Paths are from the configuration folder.</summary>
    public string? TlsCertificate { get; init; }

    public string? TlsKey { get; init; }

    public Durability Durability { get; init; }

    public ThreadLayout Threads { get; init; } = VenueThreads.DefaultLayout;

    public IdleMode Idle { get; init; } = VenueThreads.DefaultIdle;

    [Range(0, Affinity.MaxCores - 1)]
    public int? FirstCore { get; init; }

    public DateTime? MarketTime { get; init; }

    [Range(100, 600_000)]
    public int LogonTimeoutMs { get; init; } = 5_000;

    [Range(100, 600_000)]
    public int SlowReaderTimeoutMs { get; init; } = 10_000;

    [Range(1, 100_000)]
    public int MaxPendingConnections { get; init; } = 1_024;

    [Range(0, 3_600_000)]
    public int DisconnectGraceMs { get; init; } = 1_000;

    public TimeOnly SequenceResetTime { get; init; }

    [Range(1, 4_096)]
    public int SegmentMb { get; init; } = 128;

    public bool WarmUp { get; init; } = true;

    [Range(0, 65_536)]
    public int ReserveMb { get; init; } = 384;

    public MarketSettings Market { get; init; } = new();

    /// <summary>The name of this gateway's share of the instruments, if there are several.</summary>
    [RegularExpression("[A-Za-z][A-Za-z0-9]{0,11}", ErrorMessage = "a letter and then up to 11 letters or digits")]
    public string? Partition { get; init; }

    /// <summary>The NATS servers of a cluster, with commas between.</summary>
    [RegularExpression(
        @"((nats|tls)://)?[^,\s/]+(,((nats|tls)://)?[^,\s/]+)*",
        ErrorMessage = "addresses such as nats://host:4222, with commas between"
    )]
    public string? Nats { get; init; }

    public string? NatsCredentials { get; init; }

    /// <summary>The authorities that vouch for the NATS servers, in place of the system's.</summary>
    public string? NatsCa { get; init; }

    /// <summary>The certificate that this gateway shows to the NATS servers.</summary>
    public string? NatsCertificate { get; init; }

    public string? NatsKey { get; init; }

    [Range(300, 600_000)]
    public int LeaseMs { get; init; } = 1_500;

    [Range(2, 16_777_216)]
    public int StreamMaxMb { get; init; } = 4_096;

    public string IdPrefix() => Partition is null ? "" : $"{Partition}-";

    public ConfigFolder Folder() => new(Config);
}
