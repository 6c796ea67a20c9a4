using System.Text;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using NATS.Client.KeyValueStore;
using NATS.Client.ObjectStore;

namespace HiMtf.Journal;

/// <param name="Urls">The servers, with commas between.</param>
/// <param name="Partition">The name under which one venue's streams and buckets are kept.</param>
/// <param name="MaxStreamBytes">Past this, the oldest of the history is dropped from the stream.</param>
internal sealed record ClusterOptions(string Urls, string Partition, long MaxStreamBytes)
{
    public string? CredentialsFile { get; init; }
}

/// <summary>A partition's streams and buckets on the NATS servers.</summary>
internal sealed class JetStream : IAsyncDisposable
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(1), RetryDelay = TimeSpan.FromMilliseconds(100);

    private const int Replicas = 3, HeaderAllowanceBytes = 512;

    private readonly NatsConnection _connection;

    private JetStream(NatsConnection connection) => (_connection, Context) = (connection, new NatsJSContext(connection, new NatsJSOpts(connection.Opts, requestTimeout: Timeout)));

    public INatsJSContext Context { get; }

    public INatsJSStream Journal { get; private set; } = null!;

    public INatsJSStream Trades { get; private set; } = null!;

    public INatsKVStore Leases { get; private set; } = null!;

    public INatsObjStore Snapshots { get; private set; } = null!;

    /// <summary>The most that one message may carry.</summary>
    public int MaxMessageBytes { get; private set; }

    /// <summary>Whether this is the servers failing to answer, or refusing. Trying again may help.</summary>
    public static bool IsOutage(Exception e) => e is NatsException or OperationCanceledException or TimeoutException;

    /// <summary>Connects, and creates whatever is not there yet.</summary>
    public static async Task<JetStream> OpenAsync(ClusterOptions options, CancellationToken stop)
    {
        var nats = new JetStream(new NatsConnection(new NatsOpts
        {
            Url = options.Urls,
            Name = $"himtf {options.Partition}",
            AuthOpts = new NatsAuthOpts { CredsFile = options.CredentialsFile },
            RequestTimeout = Timeout,
            CommandTimeout = Timeout,
            ConnectTimeout = Timeout,
            PingInterval = Timeout,
            ReconnectWaitMin = RetryDelay,
            ReconnectWaitMax = Timeout,
        }));
        try
        {
            await nats._connection.ConnectAsync();
            nats.MaxMessageBytes = nats._connection.ServerInfo!.MaxPayload - HeaderAllowanceBytes;
            nats.Journal = await nats.OpenStreamAsync(options, "journal", options.MaxStreamBytes, stop);
            nats.Trades = await nats.OpenStreamAsync(options, "trades", options.MaxStreamBytes / 4, stop);
            nats.Leases = await new NatsKVContext(nats.Context).CreateStoreAsync(new NatsKVConfig($"himtf-{options.Partition}-lease") { NumberOfReplicas = Replicas }, stop);
            nats.Snapshots = await new NatsObjContext(nats.Context).CreateObjectStoreAsync(new NatsObjConfig($"himtf-{options.Partition}-snapshots") { NumberOfReplicas = Replicas }, stop);
            return nats;
        }
        catch
        {
            await nats.DisposeAsync();
            throw;
        }
    }

    public static string SubjectOf(INatsJSStream stream) => stream.Info.Config.Subjects!.First();

    public static string HeaderOf(StoredMessage message, string name) => Encoding.ASCII.GetString(Convert.FromBase64String(message.Hdrs ?? ""))
        .Split("\r\n").FirstOrDefault(line => line.StartsWith($"{name}:", StringComparison.Ordinal))?[(name.Length + 1)..].Trim() ?? "";

    public static async Task<StoredMessage> GetAsync(INatsJSStream stream, ulong sequence, CancellationToken stop) =>
        (await stream.GetAsync(new StreamMsgGetRequest { Seq = sequence }, stop)).Message;

    /// <summary>The sequences of the oldest and the newest message, as the stream's leader has them.</summary>
    public async Task<(ulong First, ulong Last)> RangeOfAsync(INatsJSStream stream, CancellationToken stop)
    {
        var info = (await Context.GetStreamAsync(stream.Info.Config.Name!, cancellationToken: stop)).Info;
        return string.IsNullOrEmpty(info.Cluster?.Leader) ? throw new NatsJSException($"the stream {info.Config.Name} has no leader") : ((ulong)Math.Max(1, (long)info.State.FirstSeq), (ulong)info.State.LastSeq);
    }

    /// <summary>Sends a message that may be stored only right after the one named. Messages leave in the order of the calls.</summary>
    /// <returns>A task that completes if it was stored. If that fails, it may have been stored all the same.</returns>
    public async Task<Task> AppendAsync(INatsJSStream stream, ReadOnlyMemory<byte> bytes, NatsHeaders headers, NatsJSPubOpts after, CancellationToken stop) =>
        ConfirmAsync(await Context.PublishConcurrentAsync(SubjectOf(stream), bytes, NatsRawSerializer<ReadOnlyMemory<byte>>.Default, after, headers, stop), stop);

    public ValueTask DisposeAsync() => _connection.DisposeAsync();

    private static async Task ConfirmAsync(NatsJSPublishConcurrentFuture sent, CancellationToken stop)
    {
        await using (sent)
            (await sent.GetResponseAsync(stop).AsTask().WaitAsync(Timeout, stop)).EnsureSuccess();
    }

    private async Task<INatsJSStream> OpenStreamAsync(ClusterOptions options, string name, long maxBytes, CancellationToken stop)
    {
        const int NameInUse = 10_058;
        var config = new StreamConfig($"himtf-{options.Partition}-{name}", [$"himtf.{options.Partition}.{name}"]) { NumReplicas = Replicas, MaxBytes = maxBytes };
        try
        {
            return await Context.CreateStreamAsync(config, stop);
        }
        catch (NatsJSApiException e) when (e.Error.ErrCode == NameInUse)
        {
            return await Context.UpdateStreamAsync(config, stop);
        }
    }
}
