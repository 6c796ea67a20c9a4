using HiMtf.Engine.Connections;
using HiMtf.Engine.Control;
using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Engine.Records;
using HiMtf.Engine.Recovery;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// The whole pipeline, wired in one place. It has no threads: a <see cref="VenueThreads"/> or a simulation polls its
/// stages.
/// <code>
/// sockets ─ InputStage ─▶ EventRing ─▶ CheckStage ─▶ CoreStage ─▶ FrameQueue ─▶ JournalStage ─▶ PublishStage ─ sockets
/// </code>
/// </summary>
internal sealed class Venue : IDisposable
{
    // With more than this on its way to the disk, the core lets its batch grow: that is the group commit.
    private const int MaxBatchesInFlight = 4;

    private readonly FrameQueue _frames;
    private readonly ConnectionScheduler _connections;
    private readonly VenueCore _core;
    private readonly InputStage _input;
    private readonly CheckStage _checks;
    private readonly CoreStage _coreStage;
    private readonly JournalStage _journal;
    private readonly IJournal _committed;
    private readonly PublishStage _publisher;

    /// <param name="options">What is fixed for the life of the process.</param>
    /// <param name="state">As recovered.</param>
    /// <param name="journal">Open at the end of that state.</param>
    /// <param name="folder">Where resends are read from.</param>
    /// <param name="network">The members' side.</param>
    /// <param name="application">What stands behind the session layer; null for the market.</param>
    public Venue(
        VenueOptions options,
        VenueState state,
        IJournal journal,
        IFolder folder,
        INetwork network,
        IApplication? application = null
    )
    {
        Ring = new EventRing { Now = state.Stamp };
        RefusedLogons = options.RefusedLogons;
        SocketSignal = new WakeSignal(network.Wake);
        var tasks = new SocketTasks(Ring, SocketSignal.Wake);
        var alerts = new AlertRaiser(options.Clock, options.Log, RecordAlert);
        var sessions = new SessionContexts(options.CompId) { IsOnHold = options.StartsOnHold };
        _connections = new ConnectionScheduler(Ring, options.BatchSize);
        _committed = journal;
        _frames = new FrameQueue(options.Clock);

        _core = new VenueCore(_frames, state) { IsRestored = Backup.IsMarked(folder) };
        _checks = new CheckStage(Ring, _core.Market, options.BatchSize);
        _coreStage = new CoreStage(Ring, _core);
        _journal = new JournalStage(_frames, journal);
        _publisher = new PublishStage(_frames, journal, sessions, _connections, Stats, options.Clock);

        var clockInput = new ClockInput(Ring, OpenClock(options, state, folder), _coreStage, alerts);
        clockInput.ReportStart();
        var parser = new MemberParser(sessions);
        var passwords = new PasswordChecks(Ring, options.Hashing, tasks, _connections.RunTimersSoon);
        application ??= new MarketApplication(options.IdPrefix);
        var factory = new SessionConnectionFactory(
            options,
            Ring,
            folder,
            _connections,
            parser,
            application,
            alerts,
            SocketSignal.Wake
        );
        var gate = new LogonGate(options, Ring, sessions, parser, new Authenticator(Ring, passwords), factory);
        var acceptor = new Acceptor(
            network,
            Ring,
            _connections,
            gate,
            options.MaxPendingConnections,
            options.MaxConnections
        );
        var schedule = new SessionSchedule(sessions, Ring, Stats, alerts);
        _input = new InputStage(network, Ring, clockInput, tasks, acceptor, _connections, sessions, schedule);

        var socketSide = new SocketSide(Ring, tasks, clockInput, sessions);
        Control = new VenueControl(options, state.Market, folder, socketSide, alerts, _input.Stop);

        void RecordAlert(string topic, string text) => tasks.Post(() => Ring.Claim(core => core.Alert(topic, text)));
    }

    public EventRing Ring { get; }

    /// <inheritdoc cref="ConnectionScheduler.SessionCount"/>
    public int SessionCount => _connections.SessionCount;

    /// <inheritdoc cref="InputStage.IdleTimeoutMs"/>
    public int IdleTimeoutMs => _input.IdleTimeoutMs;

    /// <summary>Members have sent more than the last poll took. For the socket thread.</summary>
    public bool HasInputWaiting => _connections.HasInputWaiting;

    /// <summary>For the thread that has the journal.</summary>
    public bool HasFramesToJournal => _frames.ToJournal is not null;

    public VenueControl Control { get; }

    public VenueStats Stats { get; } = new();
    public RefusedLogons RefusedLogons { get; }

    /// <summary>The journal's files may be read up to here. Any thread may ask.</summary>
    public long CommittedPosition => _committed.CommittedPosition;

    /// <summary>What has been decided and is not yet committed. Any thread may read it.</summary>
    public long JournalLagBytes => Math.Max(0, _core.Log.Position - _committed.CommittedPosition);

    /// <summary>
    /// The journal position that the state stands at; null in the middle of a batch. For the core's thread.
    /// </summary>
    public long? StatePosition => _core.Log.IsEmpty ? _core.Log.Position : null;

    /// <summary>Wakes the thread that calls <see cref="PollInput"/>.</summary>
    public WakeSignal SocketSignal { get; }

    /// <returns>Like each of these: whether it did anything.</returns>
    public bool PollInput(int timeoutMs)
    {
        bool isBusy = _input.Poll(timeoutMs);
        isBusy |= Ring.TakeNews();
        return isBusy;
    }

    /// <summary>
    /// Checks and matches one batch. The core catches up before the checks go on, which makes a barrier hold.
    /// </summary>
    public bool PollCore()
    {
        bool isBusy = _frames.InFlight < FrameQueue.MaxInFlight && _checks.Poll(_core.Rules);
        if (isBusy && _core.Log.IsEmpty)
            _frames.NoteBegun();
        if (isBusy)
            _coreStage.Poll();
        bool letsBatchGrow = _frames.InFlight >= MaxBatchesInFlight && !_core.Log.HasSealedPartOfBatch;
        if (_core.Log.IsEmpty || letsBatchGrow)
            return isBusy;
        _core.Log.EndBatch();
        return true;
    }

    public bool PollJournal() => _journal.Poll();

    public bool PollOutput() => _publisher.Poll();

    /// <summary>Takes what has arrived all the way from socket to socket, on the calling thread.</summary>
    public bool PollAll(int timeoutMs = 0)
    {
        bool isBusy = PollInput(timeoutMs);
        while (PollCore())
            isBusy = true;
        isBusy |= PollJournal();
        isBusy |= PollOutput();
        return isBusy;
    }

    public void Dispose()
    {
        _connections.CloseAll();
        Control.Abandon();
    }

    private static MarketClock OpenClock(VenueOptions options, VenueState state, IFolder folder)
    {
        bool wasSetAhead = MarketTimeHistory.WasSetAhead(state, folder);
        var clock = new MarketClock(options.Clock, options.MarketStartUs, state.Stamp, wasSetAhead);
        if (options.StartsOnHold && state.Market.IsConfigured)
            clock.FrozenAt = state.Stamp.Moment;
        if (clock.IsHeldAhead)
            options.Log.ClockHeldAhead(RomeTime.ToLocal(state.MarketUs));
        if (options.MarketStartUs is { } startUs && state.MarketUs - startUs >= MarketClock.MinStepUs)
            options.Log.MarketTimeIsPast(RomeTime.ToLocal(startUs), RomeTime.ToLocal(state.MarketUs));
        return clock;
    }
}
