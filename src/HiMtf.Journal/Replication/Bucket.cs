using System.Text;
using NATS.Client.JetStream;
using NATS.Client.KeyValueStore;

namespace HiMtf.Journal.Replication;

/// <summary>The value of a key, which is null if it has none, and the revision at which that was so.</summary>
internal readonly record struct KeyValue(string? Value, ulong Revision);

/// <summary>The few small values that a partition's gateways share, the lease among them.</summary>
/// <param name="store">The bucket.</param>
/// <param name="stream">The stream behind it.</param>
internal sealed class Bucket(INatsKVStore store, INatsJSStream stream)
{
    /// <summary>Asks the leader. The bucket's own read takes any replica's answer, however far behind it is.</summary>
    public async Task<KeyValue> ReadAsync(string key, CancellationToken stop)
    {
        var message = await JetStream.FindAsync(stream, new() { LastBySubj = $"$KV.{store.Bucket}.{key}" }, stop);
        if (message is null)
            return default;
        return new KeyValue(message.Data.IsEmpty ? null : Encoding.UTF8.GetString(message.Data.Span), message.Seq);
    }

    public async Task WriteAsync(string key, string value, CancellationToken stop) =>
        await store.PutAsync(key, value, cancellationToken: stop);

    /// <returns>The new revision; or null if the key was no longer at the given one.</returns>
    public async Task<ulong?> TryReplaceAsync(string key, string value, ulong revision, CancellationToken stop)
    {
        var written = await store.TryUpdateAsync(key, value, revision, cancellationToken: stop);
        if (written.Success)
            return written.Value;
        return written.Error is NatsKVWrongLastRevisionException ? null : throw written.Error;
    }
}
