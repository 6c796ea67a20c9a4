using System.Globalization;
using System.Text.Json.Nodes;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using NATS.Client.KeyValueStore;
using NATS.Client.ObjectStore;

namespace HiMtf.Journal.Nats;

/// <summary>Creates the streams and buckets that are missing. Those that exist are the operator's to tune.</summary>
internal sealed class StreamSetup(INatsJSContext context, ClusterOptions options)
{
    public const int Copies = 3;

    private const string SizeKey = "stream-max-bytes";
    private const int StreamNotFound = 10_059;

    public static bool IsMissingStream(NatsJSApiException e) => e.Error.ErrCode == StreamNotFound;

    /// <summary>Gets a stream as its leader sees it, after creating it if the servers do not have it.</summary>
    public async Task<INatsJSStream> OpenAsync(string stream, CancellationToken stop)
    {
        try
        {
            return await context.GetStreamAsync(stream, cancellationToken: stop);
        }
        catch (NatsJSApiException e) when (IsMissingStream(e))
        {
            await CreateAsync(stream, stop);
            return await context.GetStreamAsync(stream, cancellationToken: stop);
        }
    }

    /// <summary>Resizes the streams only if the gateways' own setting has changed since a start noted it.</summary>
    /// <returns>Why the servers refused; or null.</returns>
    public async Task<string?> ResizeAsync(Bucket bucket, CancellationToken stop)
    {
        string size = options.MaxStreamBytes.ToString(CultureInfo.InvariantCulture);
        string? noted = (await bucket.ReadAsync(SizeKey, stop)).Value;
        if (noted == size)
            return null;
        if (noted is not null)
        {
            string? refusal = await SetMaxBytesAsync(options.JournalStream, options.MaxStreamBytes, stop)
                ?? await SetMaxBytesAsync(options.TradesStream, options.MaxTradesBytes, stop);
            if (refusal is not null)
                return refusal;
        }

        await bucket.WriteAsync(SizeKey, size, stop);
        return null;
    }

    private async Task CreateAsync(string stream, CancellationToken stop)
    {
        if (stream == options.LeaseStream)
        {
            var config = new NatsKVConfig(options.LeaseBucket) { NumberOfReplicas = Copies };
            await new NatsKVContext(context).CreateStoreAsync(config, stop);
        }
        else if (stream == options.SnapshotStream)
        {
            var config = new NatsObjConfig(options.SnapshotBucket) { NumberOfReplicas = Copies };
            await new NatsObjContext(context).CreateObjectStoreAsync(config, stop);
        }
        else
        {
            var config = new StreamConfig(stream, [ClusterOptions.SubjectOf(stream)])
            {
                NumReplicas = Copies,
                MaxBytes = stream == options.JournalStream ? options.MaxStreamBytes : options.MaxTradesBytes,
            };
            await context.CreateStreamAsync(config, stop);
        }
    }

    // As plain JSON, because an update resets every setting that it leaves out, and the client does not know them all.
    private async Task<string?> SetMaxBytesAsync(string stream, long maxBytes, CancellationToken stop)
    {
        var info = await AskAsync($"STREAM.INFO.{stream}", "", stop);
        var config = info["config"] ?? throw new NatsJSException($"{stream}: {info["error"]?["description"]}");
        config["max_bytes"] = maxBytes;
        var answer = await AskAsync($"STREAM.UPDATE.{stream}", config.ToJsonString(), stop);
        return answer["error"] is { } error ? $"{stream}: {error["description"]}" : null;
    }

    private async Task<JsonNode> AskAsync(string api, string request, CancellationToken stop)
    {
        var answer = await context.Connection.RequestAsync<string, string>(
            $"{context.Opts.Prefix}.{api}",
            request,
            cancellationToken: stop
        );
        return JsonNode.Parse(answer.Data ?? "{}")!;
    }
}
