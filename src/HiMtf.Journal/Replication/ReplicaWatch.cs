using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace HiMtf.Journal.Replication;

/// <summary>A NATS server whose copy of a stream cannot be counted on.</summary>
internal sealed record LaggingReplica(string Server, string Stream, string Problem)
{
    public override string ToString() => $"the replica of {Stream} on NATS server {Server} is behind: {Problem}";
}

/// <summary>
/// Finds the copies that are behind. The leader acknowledges as long as two of three keep up, so nothing else would
/// show that one more failure stops the venue. It also makes a stream anew if the servers have lost it.
/// </summary>
internal sealed class ReplicaWatch(JetStream nats)
{
    // Under load a replica is often a moment behind, which is no news.
    private const int LooksBeforeReport = 3;
    private const int LooksPerRound = 15;

    private static readonly TimeSpan _maxSilence = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, List<(LaggingReplica Replica, int Looks)>> _reported = [];
    private readonly Dictionary<string, LaggingReplica> _shortCopies = [];
    private readonly Dictionary<string, int> _denials = [];
    private readonly HashSet<string> _probed = [];
    private volatile LaggingReplica[] _lagging = [];
    private ulong _earlierLastSequence;
    private int _looks;

    /// <summary>As of the last look. Any thread may read it.</summary>
    public IReadOnlyList<LaggingReplica> Lagging => _lagging;

    /// <summary>Looks once. Of a stream that does not answer, what was last known stands.</summary>
    public async Task LookAsync(CancellationToken stop)
    {
        var names = nats.Options;
        string[] streams = [names.JournalStream, names.LeaseStream, names.TradesStream, names.SnapshotStream];
        foreach (string stream in streams)
        {
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(stop);
            timeout.CancelAfter(3 * JetStream.Timeout);
            try
            {
                await LookAtAsync(stream, timeout.Token);
            }
            catch (Exception e) when (JetStream.IsOutage(e) && !stop.IsCancellationRequested)
            {
                // Appends and renewals report an outage.
            }

            var lasting = _reported.Values.SelectMany(found => found).Where(found => found.Looks >= LooksBeforeReport);
            var all = lasting.Select(found => found.Replica).Concat(_shortCopies.Values);
            _lagging = [.. all.DistinctBy(replica => replica.Server)];
        }
    }

    private static IEnumerable<LaggingReplica> LaggingIn(StreamInfo info)
    {
        string stream = info.Config.Name!;
        var followers = info.Cluster!.Replicas ?? [];
        foreach (var peer in followers)
        {
            if (peer.Offline || peer.Active > _maxSilence)
                yield return new LaggingReplica(peer.Name, stream, "it does not answer");
            else if (!peer.Current)
                yield return new LaggingReplica(peer.Name, stream, "it is catching up");
        }

        int copiesPresent = followers.Count + 1;
        for (int copy = copiesPresent + 1; copy <= StreamSetup.Copies; copy++)
            yield return new LaggingReplica($"number {copy}", stream, "the stream has no such replica");
    }

    private async Task LookAtAsync(string name, CancellationToken stop)
    {
        var stream = await OpenAsync(name, stop);
        var info = stream.Info;
        if (string.IsNullOrEmpty(info.Cluster?.Leader))
            return;
        var before = _reported.GetValueOrDefault(name, []);
        int EarlierLooksAt(string server) => before.Find(old => old.Replica.Server == server).Looks;
        _reported[name] = [.. LaggingIn(info).Select(replica => (replica, EarlierLooksAt(replica.Server) + 1))];
        if (name != nats.Options.JournalStream)
            return;

        var servers = (info.Cluster.Replicas ?? []).Select(peer => peer.Name).Append(info.Cluster.Leader);
        foreach (string removed in _shortCopies.Keys.Except(servers).ToList())
            _shortCopies.Remove(removed);

        ulong due = Math.Min(_earlierLastSequence, (ulong)info.State.LastSeq);
        _earlierLastSequence = (ulong)info.State.LastSeq;
        _looks++;
        if (_looks % LooksPerRound == 0)
            _probed.Clear();

        // A probe lands on a server by chance, so a round goes on until each one that answers has had its turn.
        var answering = servers.Except(_reported[name].Select(found => found.Replica.Server));
        bool isProbeDue = _shortCopies.Count > 0 || !_probed.IsSupersetOf(answering);
        if (isProbeDue && due > 0)
            await ProbeAsync(stream, due, stop);
    }

    // A server that is starting can deny a stream that exists, so one denial is not enough to make it anew.
    private async Task<INatsJSStream> OpenAsync(string name, CancellationToken stop)
    {
        try
        {
            var stream = await nats.Context.GetStreamAsync(name, cancellationToken: stop);
            _denials.Remove(name);
            return stream;
        }
        catch (NatsJSApiException e) when (StreamSetup.IsMissingStream(e))
        {
            _denials[name] = _denials.GetValueOrDefault(name) + 1;
            if (_denials[name] < LooksBeforeReport)
                throw;
            return await nats.Setup.OpenAsync(name, stop);
        }
    }

    // The leader knows only who takes its log, and not who stores the messages in it. A new consumer is placed on one
    // of the servers at random, and starts at the end of that server's own copy.
    private async Task ProbeAsync(INatsJSStream stream, ulong dueSequence, CancellationToken stop)
    {
        var config = JetStream.NewReaderConfig("probe");
        config.DeliverPolicy = ConsumerConfigDeliverPolicy.New;
        config.InactiveThreshold = JetStream.Timeout;
        var probe = (await stream.CreateOrUpdateConsumerAsync(config, stop)).Info;
        if (probe.Cluster?.Leader is not { Length: > 0 } server)
            return;

        _probed.Add(server);
        if (probe.Delivered.StreamSeq >= dueSequence)
            _shortCopies.Remove(server);
        else
            _shortCopies[server] = new LaggingReplica(server, probe.StreamName, "its copy lacks messages");
    }
}
