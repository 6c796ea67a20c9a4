namespace HiMtf.Engine;

/// <summary>
/// The whole pipeline, wired in one place. It has no threads: a <see cref="VenueThreads"/> or a simulation polls its parts.
/// <code>
/// sockets ─ Acceptor ─▶ EventRing ─▶ CheckStage ─▶ CoreStage ─▶ FrameQueue ─▶ JournalStage ─▶ PublishStage ─ sockets
/// </code>
/// </summary>
internal sealed class Venue : IDisposable
{
    // With more than this on its way to the disk, the core lets its batch grow: that is the group commit.
    private const int MaxBatchesInFlight = 4;

    private readonly FrameQueue _frames = new();
    private readonly CheckStage _checks;
    private readonly CoreStage _core;
    private readonly JournalStage _journal;
    private readonly IJournal _committed;
    private readonly PublishStage _publisher;

    public Venue(VenueOptions options, VenueState state, IJournal journal, IFolder folder, INetwork network)
    {
        Ring = new EventRing();
        SocketBell = new Doorbell(network.Wake);
        _checks = new CheckStage(Ring, options.BatchSize);
        _core = new CoreStage(Ring, _frames, state);
        (_journal, _committed) = (new JournalStage(_frames, journal), journal);
        bool wasSetAhead = MarketTimeHistory.WasSetAhead(state, folder);
        var clock = new MarketClock(options.Clock, options.MarketStartUs, state.Stamp, wasSetAhead);
        if (clock.IsHeldAhead)
            options.Log.ClockHeldAhead(RomeTime.ToLocal(state.MarketUs));
        var surroundings = new Surroundings(options, Ring, folder, SocketBell.Ring);
        var ticker = new Ticker(Ring, clock, _core, surroundings.Alerts);
        ticker.ReportStart();
        Acceptor = new Acceptor(network, surroundings, ticker);
        _publisher = new PublishStage(_frames, journal, Acceptor, Stats, options.Clock);
        Control = new VenueControl(Acceptor, Ring, new VenueIdentity(options.CompId, options.IdPrefix));
    }

    public EventRing Ring { get; }

    public Acceptor Acceptor { get; }

    public VenueControl Control { get; }

    public VenueStats Stats { get; } = new();

    /// <summary>What has been decided and is not yet committed. Any thread may read it.</summary>
    public long JournalLagBytes => Math.Max(0, _core.Log.Position - _committed.CommittedPosition);

    /// <summary>The journal position that the state stands at; null in the middle of a batch. For the core's thread.</summary>
    public long? StatePosition => _core.Log.IsEmpty ? _core.Log.Position : null;

    /// <summary>Wakes the thread that calls <see cref="PollInput"/>.</summary>
    public Doorbell SocketBell { get; }

    /// <returns>Like each of these: whether it did anything.</returns>
    public bool PollInput(int timeoutMs) => Acceptor.Poll(timeoutMs) | Ring.TakeNews();

    /// <summary>Checks and matches one batch. The core catches up before the checks go on, which makes a barrier hold.</summary>
    public bool PollCore()
    {
        bool isBusy = _frames.InFlight < FrameQueue.MaxInFlight && _checks.Poll(_core.Rules);
        if (isBusy)
            _core.Poll();
        if (_core.Log.IsEmpty || (_frames.InFlight >= MaxBatchesInFlight && !_core.Log.HasSealedPartOfBatch))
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
        return PollJournal() | PollOutput() | isBusy;
    }

    public void Dispose()
    {
        Acceptor.CloseAll();
        Control.Abandon();
    }
}
