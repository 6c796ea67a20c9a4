using System.Globalization;
using System.Text.Json.Nodes;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using NATS.Client.KeyValueStore;
using NATS.Client.ObjectStore;
using static HiMtf.Journal.Replication.ApiErrorCode;

namespace HiMtf.Journal.Replication;

/// <summary>Creates the streams and buckets that are missing. Those that exist are the operator's to tune.</summary>
internal sealed class StreamSetup(INatsJSContext context, ClusterOptions options)
{
    public const int Copies = 3;

    private const string SizeKey = "stream-max-bytes";
    private const long NoLimit = -1;
    private const long MinBucketBytes = 256 << 10;
    private const long UsualBucketBytes = 1 << 30;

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

    /// <summary>What more the snapshots' bucket can take, and leave the streams room to reach their sizes.</summary>
    public async Task<long> FindRoomForSnapshotAsync(CancellationToken stop)
    {
        // A tier's figures count each byte once, and a whole account's count every copy.
        var account = await AskAsync("INFO", "", stop);
        var tier = account["tiers"]?[$"R{Copies}"];
        var usage = tier ?? account;
        long limit = NumberOf(usage["limits"]?["max_storage"]);
        long room = limit <= 0 ? long.MaxValue : (limit - NumberOf(usage["storage"])) / (tier is null ? Copies : 1);
        room -= await FindUnfilledAsync(options.JournalStream, stop) ?? 0;
        room -= await FindUnfilledAsync(options.TradesStream, stop) ?? 0;
        return Math.Min(room, await FindUnfilledAsync(options.SnapshotStream, stop) ?? long.MaxValue);
    }

    /// <summary>Removes the chunks of uploads that did not finish.</summary>
    /// <param name="keptId">That of the snapshot on the shelf; or null.</param>
    public async Task PurgeChunksAsync(string? keptId, CancellationToken stop)
    {
        string prefix = $"$O.{options.SnapshotBucket}.C.";
        string filter = new JsonObject { ["subjects_filter"] = $"{prefix}>" }.ToJsonString();
        var info = await AskAsync($"STREAM.INFO.{options.SnapshotStream}", filter, stop);
        var subjects = info["state"]?["subjects"]?.AsObject().Select(subject => subject.Key) ?? [];
        foreach (string stray in subjects.Where(subject => subject != prefix + keptId))
            await context.PurgeStreamAsync(options.SnapshotStream, new StreamPurgeRequest { Filter = stray }, stop);
    }

    private static long NumberOf(JsonNode? number) => number?.GetValue<long>() ?? 0;

    /// <returns>Null if the stream has no size.</returns>
    private async Task<long?> FindUnfilledAsync(string stream, CancellationToken stop)
    {
        var info = (await context.GetStreamAsync(stream, cancellationToken: stop)).Info;
        return info.Config.MaxBytes > 0 ? info.Config.MaxBytes - info.State.Bytes : null;
    }

    // The buckets get a size only in an account that requires one. The snapshots then take what there is room for.
    private async Task CreateAsync(string stream, CancellationToken stop)
    {
        for (long bucketBytes = NoLimit; ; )
        {
            try
            {
                await CreateAsync(stream, bucketBytes, stop);
                return;
            }
            catch (NatsJSApiException e) when (e.Error.ErrCode == SizeRequired && bucketBytes == NoLimit)
            {
                bucketBytes =
                    stream == options.LeaseStream ? MinBucketBytes : Math.Max(options.MaxStreamBytes, UsualBucketBytes);
            }
            catch (NatsJSApiException e)
                when (e.Error.ErrCode is NoStorage or NoPeers or StreamTooLarge && bucketBytes > MinBucketBytes)
            {
                bucketBytes /= 2;
            }
        }
    }

    private async Task CreateAsync(string stream, long bucketBytes, CancellationToken stop)
    {
        if (stream == options.LeaseStream)
        {
            var config = new NatsKVConfig(options.LeaseBucket) { NumberOfReplicas = Copies, MaxBytes = bucketBytes };
            await new NatsKVContext(context).CreateStoreAsync(config, stop);
        }
        else if (stream == options.SnapshotStream)
        {
            var config = new NatsObjConfig(options.SnapshotBucket)
            {
                NumberOfReplicas = Copies,
                MaxBytes = bucketBytes,
            };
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
