using HiMtf.Engine.Connections;
using HiMtf.Engine.Control;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Records;
using HiMtf.Engine.Recovery;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Routes;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>
/// The real session layer, stages, core and journal, on the test's thread and over a simulated clock, disk and network.
/// </summary>
internal sealed class TestVenue : IDisposable
{
    private readonly Queue<Action> _background = [];
    private readonly VenueOptions _options;
    private readonly IApplication _application;
    private SegmentWriter _journal;

    public TestVenue(
        string marketTime = Wednesday,
        Files files = null,
        VenueOptions options = null,
        Random random = null,
        SimDisk disk = null,
        bool start = true,
        IApplication application = null
    )
    {
        _application = application;
        (Files, Random, Disk) = (files ?? Sample.Venue, random, disk ?? new SimDisk());
        _options = (options ?? new VenueOptions()) with
        {
            Clock = Clock,
            Background = _background.Enqueue,
            Hashing = _background.Enqueue,
            Rehearsing = _background.Enqueue,
        };
        if (start)
            Start(marketTime);
    }

    public SimClock Clock { get; } = new();

    public SimDisk Disk { get; }

    public Random Random { get; }

    public Files Files { get; set; }

    public Durability Durability { get; init; }

    public long SegmentBytes { get; init; } = 128 << 20;

    /// <summary>Whether zeros go ahead of the journal's frames, as they do in the program.</summary>
    public bool PreparesSpace { get; init; }

    /// <summary>Stands between the venue and its journal.</summary>
    public Func<IJournal, IJournal> WrapJournal { get; init; } = journal => journal;

    public SimNetwork Network { get; private set; }

    public VenueState State { get; private set; }

    public Venue Venue { get; private set; }

    public VenueControl Control => Venue.Control;

    public string CompId => _options.CompId;

    public long MarketUs => Venue.Ring.Now.MarketUs;

    public long CommittedPosition => _journal.CommittedPosition;

    /// <summary>The alerts about the venue itself, each as "topic: text".</summary>
    public List<string> Alerts => State.Alerts.ConvertAll(alert => $"{alert.Topic}: {alert.Text}");

    public void Start(string marketTime = Wednesday, Action recovered = null)
    {
        Recover(marketTime, recovered);
        Assert.Empty(Await(Control.StartAsync(Files.Load())).Faults);
    }

    /// <summary>The first half of a start. No configuration is put in force, and no member is let in.</summary>
    public void Recover(string marketTime, Action recovered = null)
    {
        State = Restart.Recover(Disk, out var end);
        recovered?.Invoke();
        Network = new SimNetwork(Random);
        _journal = new SegmentWriter(Disk, end, Durability, SegmentBytes, PreparesSpace ? job => job() : null);
        Venue = new Venue(
            _options with
            {
                MarketStartUs = marketTime is null ? null : Us(marketTime),
            },
            State,
            WrapJournal(_journal),
            Disk,
            Network,
            _application
        );
    }

    /// <summary>The process dies at once, and starts again.</summary>
    public void Crash(string marketTime = Wednesday)
    {
        Dispose();
        Start(marketTime);
    }

    public TestMember Connect(string compId, string address = "127.0.0.1") =>
        new TestMember(this, compId).Connect(address);

    public TestMember LogOn(string compId, string fields = "141=Y|")
    {
        var member = Connect(compId);
        Assert.Equal("A", member.LogOn(fields)[0].Type);
        return member;
    }

    public void MoveTo(string marketTime) =>
        Assert.Empty(Await(Control.MakeAsync(new MoveClock(Us(marketTime)), Tester)).Faults);

    public CommandResult Execute(Change change) => Await(Control.MakeAsync(change, Tester));

    public CommandResult Reload(Files files) => Await(Control.ReloadAsync((Files = files).Load(), Tester));

    public InstrumentView View(string isin) =>
        Await(Control.QueryAsync((state, nowUs) => InstrumentView.Find(state.Market, isin, nowUs)));

    /// <summary>Lets both clocks run, in steps short enough for the venue's timers.</summary>
    public void Wait(int milliseconds)
    {
        for (int step; milliseconds > 0; milliseconds -= step)
        {
            Clock.Advance(TimeSpan.FromMilliseconds(step = Math.Min(milliseconds, 100)));
            Settle();
        }
    }

    /// <summary>Runs until nothing more happens without time passing.</summary>
    public void Settle()
    {
        for (int quiet = 0; quiet < 3; )
            quiet = Venue.PollAll() | RunBackground() ? 0 : quiet + 1;
    }

    public bool RunBackground()
    {
        if (!_background.TryDequeue(out var work))
            return false;
        work();
        return true;
    }

    public T Await<T>(Task<T> task)
    {
        Settle();
        Assert.True(task.IsCompleted);
        return task.Result;
    }

    public void Dispose()
    {
        _background.Clear();
        Venue?.Dispose();
        Network?.Dispose();
        _journal?.Dispose();
        State?.Dispose();
        (Venue, State) = (null, null);
    }
}

internal static class ControlCalls
{
    public static Task<CommandResult> ReloadAsync(this VenueControl control, VenueConfig config, Actor actor) =>
        control.MakeAsync(new Reload(config, control.RulebookInForce), actor);
}
