using System.Collections.Concurrent;
using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.Control;

/// <summary>
/// How other threads reach a running venue: they read it, or ask for a <see cref="Change"/>. Both go through the ring.
/// </summary>
/// <param name="stopInput">Logs members out, and runs its argument on the socket thread once they have gone.</param>
internal sealed class VenueControl(
    VenueOptions options,
    MarketState market,
    IFolder folder,
    SocketSide sockets,
    AlertRaiser alerts,
    Action<Action> stopInput
)
{
    private readonly ConcurrentDictionary<Task, Action<Exception>> _waiting = [];
    private volatile bool _isAbandoned;
    private long _readUpTo;

    /// <inheritdoc cref="SessionContexts.IsOnHold"/>
    public bool IsOnHold => sockets.Sessions.IsOnHold;

    /// <inheritdoc cref="MarketState.RulebookInForce"/>
    public Rulebook? RulebookInForce => market.RulebookInForce;

    /// <summary>Once the journal is committed up to here, no crash can undo what queries have seen so far.</summary>
    public long ReadUpTo => Volatile.Read(ref _readUpTo);

    /// <inheritdoc cref="AlertRaiser.Raise"/>
    public void Alert(string topic, string text) => alerts.Raise(topic, text);

    /// <summary>Makes or previews a change. One that is made has been journalled when the task completes.</summary>
    public Task<CommandResult> MakeAsync(Change change, Actor actor)
    {
        var reply = new Reply<CommandResult>(this);
        return PostAsync(reply, CallFor(change, actor, reply).BeginOnSocketThread);
    }

    /// <param name="edits">How the configuration differs from the last run's, for the audit trail.</param>
    public Task<CommandResult> StartAsync(VenueConfig config, IReadOnlyList<ValueChange>? edits = null)
    {
        var identity = new VenueIdentity(options.CompId, options.IdPrefix) { ConfigFolder = options.ConfigFolder };
        var start = new StartVenue(identity, config, RulebookInForce, folder) { Edits = edits ?? [] };
        return MakeAsync(start, Actor.Venue with { Action = "start" });
    }

    public Task StopAsync()
    {
        var reply = new Reply<CommandResult>(this);
        var call = CallFor(new StopVenue(), Actor.Venue with { Action = "stop" }, reply);
        return PostAsync(reply, () => stopInput(call.BeginOnSocketThread));
    }

    /// <summary>Reads the state between two events, at this market time. Orders wait meanwhile, so be brief.</summary>
    public Task<T> QueryAsync<T>(Func<VenueState, long, T> query)
    {
        var reply = new Reply<T>(this);
        return PostAsync(reply, Claim);

        void Claim()
        {
            long marketUs = sockets.Ring.Now.MarketUs;
            sockets.Ring.Claim(core => reply.Try(() => Answer(core, marketUs)), EventKind.Query);
        }

        void Answer(VenueCore core, long marketUs)
        {
            Volatile.Write(ref _readUpTo, core.Log.Position + (core.Log.IsEmpty ? 0 : 1));
            reply.Give(query(core.State, marketUs));
        }
    }

    /// <summary>The addresses of the sessions that are connected.</summary>
    public Task<Dictionary<string, string>> PeersAsync() =>
        AskSocketThreadAsync(() =>
            sockets
                .Sessions.All.Where(session => session.Connection is not null)
                .ToDictionary(session => session.Identity.MemberCompId, session => $"{session.Connection!.Link.Peer}")
        );

    /// <summary>How each session's last connection ended, for those that have had one.</summary>
    public Task<Dictionary<string, Disconnect>> LastDisconnectsAsync() =>
        AskSocketThreadAsync(() =>
            sockets
                .Sessions.All.Where(session => session.LastDisconnect is not null)
                .ToDictionary(session => session.Identity.MemberCompId, session => session.LastDisconnect!)
        );

    /// <summary>Each session's slowest requests of the last minutes, in no order.</summary>
    public async Task<List<SlowRequest>> SlowRequestsAsync()
    {
        // Orders wait for the socket thread, so it copies a few sessions at a time.
        const int SessionsPerStep = 16;
        var all = await AskSocketThreadAsync(() => sockets.Sessions.All.FindAll(each => each.SlowRequests is not null));
        List<SlowRequest> found = [];
        foreach (var some in all.Chunk(SessionsPerStep))
            found.AddRange(await AskSocketThreadAsync(() => some.SelectMany(SlowRequestsOf).ToList()));
        return found;

        IEnumerable<SlowRequest> SlowRequestsOf(SessionContext session) =>
            session.SlowRequests!.Of(session.Identity.MemberCompId, sockets.Ring.Now.RealUs);
    }

    /// <summary>Fails every task that is waiting, and all later ones.</summary>
    public void Abandon()
    {
        _isAbandoned = true;
        foreach (var fail in _waiting.Values)
            fail(new VenueStoppedException());
    }

    private ChangeCall CallFor(Change change, Actor actor, Reply<CommandResult> reply) =>
        new(change, actor, options.IdPrefix, sockets, job => options.Rehearsing(() => job(folder)), reply);

    private Task<T> AskSocketThreadAsync<T>(Func<T> question)
    {
        var reply = new Reply<T>(this);
        return PostAsync(reply, () => reply.Try(() => reply.Give(question())));
    }

    private Task<T> PostAsync<T>(Reply<T> reply, Action onSocketThread)
    {
        _waiting[reply.Task] = reply.Fail;
        reply.Task.ContinueWith(done => _waiting.TryRemove(done, out _), TaskScheduler.Default);
        if (_isAbandoned)
            Abandon();
        else
            sockets.Tasks.Post(onSocketThread);
        return reply.Task;
    }
}

internal sealed class VenueStoppedException()
    : Exception("The venue has stopped. A change that was under way may or may not have been journalled.");
