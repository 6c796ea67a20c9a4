using System.Text;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using NATS.Client.KeyValueStore;
using NATS.Client.ObjectStore;
using static HiMtf.Journal.Replication.ApiErrorCode;

namespace HiMtf.Journal.Replication;

/// <summary>A partition's streams and buckets on the NATS servers.</summary>
internal sealed class JetStream : IAsyncDisposable
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(1);
    public static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(100);

    private const int HeaderAllowanceBytes = 512;
    private const int MinMessageBytes = 256;

    private readonly NatsLink _link;

    public JetStream(ClusterOptions options)
    {
        Options = options;
        _link = new NatsLink(options);
        Context = new NatsJSContext(_link.Connection, new NatsJSOpts(_link.Connection.Opts, requestTimeout: Timeout));
        Setup = new StreamSetup(Context, options);
    }

    public ClusterOptions Options { get; }

    public INatsJSContext Context { get; }

    public StreamSetup Setup { get; }

    public INatsJSStream Journal { get; private set; } = null!;

    public INatsJSStream Trades { get; private set; } = null!;

    public Bucket Bucket { get; private set; } = null!;

    public INatsObjStore Snapshots { get; private set; } = null!;

    /// <summary>The most that one message may carry.</summary>
    public int MaxMessageBytes { get; private set; }

    /// <summary>Set while there is no connection. A call may then wait for one, and so report nothing itself.</summary>
    public Exception? Disconnection => _link.IsLost ? new NatsException("no server can be reached") : null;

    /// <summary>What an operator should know of the version of the server in use; or null.</summary>
    public string? VersionWarning => WarnOfVersion(_link.Connection.ServerInfo?.Version);

    public static string? WarnOfVersion(string? version) =>
        Version.TryParse(version?.Split('-')[0], out var parsed) && parsed is { Major: 2, Minor: 10, Build: < 23 }
            ? $"NATS {version} does not sync its Raft log at each write, even with sync_interval: always. "
                + "Use 2.10.23 or later"
            : null;

    /// <summary>Whether this is the servers failing to answer, or refusing. Trying again may help.</summary>
    public static bool IsOutage(Exception e) => e is NatsException or OperationCanceledException or TimeoutException;

    public static string HeaderOf(StoredMessage message, string name)
    {
        string[] lines = Encoding.ASCII.GetString(Convert.FromBase64String(message.Hdrs ?? "")).Split("\r\n");
        string? found = lines.FirstOrDefault(line => line.StartsWith($"{name}:", StringComparison.Ordinal));
        return found?[(name.Length + 1)..].Trim() ?? "";
    }

    public static async Task<StoredMessage> GetAsync(INatsJSStream stream, ulong sequence, CancellationToken stop) =>
        (await stream.GetAsync(new StreamMsgGetRequest { Seq = sequence }, stop)).Message;

    /// <returns>Null if the stream's leader has no such message.</returns>
    public static async Task<StoredMessage?> FindAsync(
        INatsJSStream stream,
        StreamMsgGetRequest request,
        CancellationToken stop
    )
    {
        try
        {
            return (await stream.GetAsync(request, stop)).Message;
        }
        catch (NatsJSApiException e) when (e.Error.ErrCode == MessageNotFound)
        {
            return null;
        }
    }

    /// <summary>A consumer that lives in one server's memory, and reads that server's copy.</summary>
    public static ConsumerConfig NewReaderConfig(string purpose) =>
        new()
        {
            Name = $"{purpose}-{Guid.NewGuid():N}",
            AckPolicy = ConsumerConfigAckPolicy.None,
            InactiveThreshold = TimeSpan.FromMinutes(1),
            MemStorage = true,
            NumReplicas = 1,
        };

    /// <summary>Connects, and creates whatever is not there yet. After an outage it can be called again.</summary>
    public async Task OpenAsync(CancellationToken stop)
    {
        await _link.ConnectAsync();
        Journal = await Setup.OpenAsync(Options.JournalStream, stop);
        Trades = await Setup.OpenAsync(Options.TradesStream, stop);
        var leases = await Setup.OpenAsync(Options.LeaseStream, stop);
        Bucket = new Bucket(await new NatsKVContext(Context).GetStoreAsync(Options.LeaseBucket, stop), leases);
        await Setup.OpenAsync(Options.SnapshotStream, stop);
        Snapshots = await new NatsObjContext(Context).GetObjectStoreAsync(Options.SnapshotBucket, stop);

        // A stream's own limit is negative unless an operator has set one.
        int[] limits =
        [
            _link.Connection.ServerInfo!.MaxPayload,
            Journal.Info.Config.MaxMsgSize,
            Trades.Info.Config.MaxMsgSize,
        ];
        MaxMessageBytes = Math.Max(MinMessageBytes, limits.Where(limit => limit > 0).Min() - HeaderAllowanceBytes);
    }

    /// <summary>Puts an outage in an operator's words. Details that change from try to try are in brackets.</summary>
    public string Explain(Exception outage)
    {
        if (_link.Refusal is { } refusal)
            return refusal;
        string cause = (outage as NatsJSApiException)?.Error.ErrCode switch
        {
            NotEnabled or NotEnabledForAccount => "JetStream is not enabled on the NATS servers or for this account",
            StoreFailed or AccountFull or ServerFull or NoStorage or MessageTooLarge =>
                "the NATS servers are at a limit",
            TooManyStreams => "the NATS account's max_streams is too low, as each partition needs four",
            TooManyConsumers => "the NATS account's max_consumers is too low",
            StreamTooLarge => "streamMaxMb is above the NATS account's limit on one stream",
            NoPeers => $"fewer than {StreamSetup.Copies} NATS servers are up and have room for the streams",
            _ => "no quorum of NATS servers",
        };
        return $"{cause}, so nothing is acknowledged ({outage.Message})";
    }

    /// <summary>The sequences of the oldest and the newest message, as the stream's leader has them.</summary>
    public async Task<(ulong First, ulong Last)> RangeOfAsync(INatsJSStream stream, CancellationToken stop)
    {
        var info = (await Context.GetStreamAsync(stream.Info.Config.Name!, cancellationToken: stop)).Info;
        if (string.IsNullOrEmpty(info.Cluster?.Leader))
            throw new NatsJSException($"the stream {info.Config.Name} has no leader");
        ulong last = (ulong)info.State.LastSeq;
        return (info.State.Messages == 0 ? last + 1 : (ulong)info.State.FirstSeq, last);
    }

    /// <summary>Sends a message. Messages leave in the order of the calls.</summary>
    /// <returns>A task that gives its sequence once it is stored. If that fails, it may be stored anyway.</returns>
    public async Task<Task<ulong>> AppendAsync(
        INatsJSStream stream,
        ReadOnlyMemory<byte> bytes,
        NatsHeaders headers,
        NatsJSPubOpts? condition,
        CancellationToken stop
    )
    {
        string subject = ClusterOptions.SubjectOf(stream.Info.Config.Name!);
        var serializer = NatsRawSerializer<ReadOnlyMemory<byte>>.Default;
        var sent = await Context.PublishConcurrentAsync(subject, bytes, serializer, condition, headers, stop);
        return ConfirmAsync(sent, stop);
    }

    public ValueTask DisposeAsync() => _link.DisposeAsync();

    private static async Task<ulong> ConfirmAsync(NatsJSPublishConcurrentFuture sent, CancellationToken stop)
    {
        await using (sent)
        {
            var answer = await sent.GetResponseAsync(stop).AsTask().WaitAsync(Timeout, stop);
            answer.EnsureSuccess();
            return answer.Seq;
        }
    }
}
