using HiMtf.Engine.Connections;
using HiMtf.Engine.Recovery;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>
/// One life of a venue, from one seed: members trade and one runs away, the operator gives commands and reloads, reads
/// split, lines drop, the clock steps, the disk fails and the process dies. The stages run in random order, as threads
/// would. In the end the members' own books must bear out the venue's promises, and agree with the journal.
/// </summary>
internal sealed class Simulation : IDisposable
{
    private const string Start = "2026-10-15T17:20:00";

    private const string LastStatusId = "last";

    private static readonly string[] _compIds =
    [
        "MEMBER1",
        "MEMBER2",
        "SPECIALIST1",
        "DROPCOPY1",
        SimProber.CompId,
        SimTenant.CompId,
    ];

    private readonly Random _random;
    private readonly TestVenue _venue;
    private readonly SimEngine[] _members;
    private readonly SimLooper _looper;
    private readonly SimFlow _flow;
    private readonly SimProber _prober;
    private readonly SimTenant _tenant;
    private readonly SimChanges _changes;
    private readonly SimSupervisor _supervisor;
    private readonly SimOperator _operator;
    private readonly SimDiskCare _diskCare;
    private readonly bool _isOnRealTime;
    private Dictionary<long, string> _hashes;
    private int _lastTest;

    public Simulation(int seed, bool ignoresSync = false, Func<IJournal, IJournal> wrapJournal = null)
    {
        _random = new Random(seed);
        _venue = new TestVenue(
            options: new VenueOptions { BatchSize = 1 << _random.Next(8) },
            random: _random,
            start: false
        )
        {
            Durability = _random.Next(4) == 0 ? Durability.Os : Durability.Disk,
            SegmentBytes = 4_000 << _random.Next(6),
            WrapJournal = wrapJournal ?? (journal => journal),
            PreparesSpace = seed % 5 > 0,
        };
        _venue.Disk.HasDirectWrites = seed % 3 > 0;
        _venue.Disk.IgnoresSync = ignoresSync;
        _isOnRealTime = _random.Next(4) == 0;
        _members = Array.ConvertAll(_compIds, compId => new SimEngine(_venue, compId, _random));
        _looper = new SimLooper(_venue, _random);
        _flow = new SimFlow(_venue, _random, _isOnRealTime);
        _prober = new SimProber(_members[^2], _random);
        _tenant = new SimTenant(_members[^1], _random);
        _changes = new SimChanges(_venue, NoteHash);
        _operator = new SimOperator(_venue, _changes, _random, _isOnRealTime);
        _diskCare = new SimDiskCare(_venue, _random);
        _supervisor = new SimSupervisor(_venue, _changes, _operator, _tenant, _random);
    }

    public IEnumerable<MadeChange> Changes => _changes.Made;

    /// <returns>The reports in the journal, for a test to see that the run was no idle one.</returns>
    public List<Wire> Run()
    {
        StartAt(Us(Start), mayEdit: false, followsCrash: false);
        for (int life = _random.Next(1, 4); life > 0; life--)
        {
            Steps(_random.Next(100, 700));
            if (_random.Next(5) == 0)
                StopAndStart();
            else
                Crash();
        }

        Steps(_random.Next(300));
        _looper.Drop();
        _supervisor.ListTenant();
        Recover();
        CheckThatWaitsEnd();
        RestartAndResend();
        CheckPromises();
        _diskCare.CheckRestores(_venue.State.Market.Counters.LastExecId);
        _venue.Disk.BringBackArchived();
        return new SimAudit(_venue, _members, _changes.Made).Check();
    }

    public void Dispose() => _venue.Dispose();

    private void Steps(int count)
    {
        for (; count > 0; count--)
        {
            var member = _members[_random.Next(_members.Length)];
            var venue = _venue.Venue;
            switch (_random.Next(204))
            {
                case < 50 when member.IsLoggedOn && member.CompId != "DROPCOPY1":
                    Request(member);
                    break;
                case < 50 when member.Link is null && _random.Next(2) == 0:
                    member.Connect(reset: _random.Next(4) == 0);
                    break;
                case < 85:
                    member.Read(_random.Next(3) == 0 ? _random.Next(300) : int.MaxValue);
                    break;
                case < 110:
                    venue.PollInput(0);
                    break;
                case < 130:
                    venue.PollCore();
                    NoteHash();
                    break;
                case < 150:
                    venue.PollJournal();
                    break;
                case < 170:
                    venue.PollOutput();
                    break;
                case < 180:
                    _venue.RunBackground();
                    break;
                case < 190:
                    _venue.Clock.Advance(TimeSpan.FromMilliseconds(_random.Next(300)));
                    break;
                case < 191:
                    _looper.Step();
                    break;
                case < 196:
                    _operator.Operate();
                    break;
                case 196:
                    member.Drop();
                    break;
                case 197 when member.IsLoggedOn:
                    member.Send("5", "");
                    break;
                case 198 when _hashes is null && _random.Next(4) == 0:
                    _diskCare.BackUp();
                    break;
                case 198:
                    _diskCare.TakeSnapshot();
                    break;
                case 199:
                    Disturb(member);
                    break;

                // It must know what came of each command, so it stays away from a disk that is about to fail.
                case > 199 when _hashes is null && _random.Next(2) == 0:
                    _supervisor.Supervise(member);
                    break;
            }
        }
    }

    private void Request(SimEngine member)
    {
        if (member.CompId == SimProber.CompId)
            _prober.Request();
        else if (member.CompId == SimTenant.CompId)
            _tenant.Request();
        else
            _flow.Request(member);
    }

    private void Disturb(SimEngine member)
    {
        switch (_random.Next(3))
        {
            case 0:
                member.Crash();
                break;
            case 1 when member.IsLoggedOn:
                member.Reset();
                break;
            case 2 when _hashes is null:
                WaitForTheVenueToAsk();
                break;
        }
    }

    // What is still on its way would be too old by then.
    private void WaitForTheVenueToAsk()
    {
        _venue.Wait(100);
        _looper.Drop();
        foreach (var member in _members.Where(member => member.Link?.UnreadBytes > 0))
            member.Drop();
        _venue.Clock.Advance(TimeSpan.FromSeconds(61));
        _venue.Settle();
    }

    // Hashing is slow, so it starts shortly before a crash, from a moment at which all is committed.
    private void NoteHash()
    {
        if (_hashes is not null && _venue.Venue.StatePosition is { } position && !_hashes.ContainsKey(position))
            _hashes[position] = Snapshots.HashOf(_venue.State);
    }

    private void Crash()
    {
        _venue.Settle();
        _hashes = [];
        NoteHash();
        int changesLeft = _random.Next(8);
        bool failsSync = _venue.Durability == Durability.Disk && _random.Next(3) == 0;
        if (failsSync)
            _venue.Disk.FailsSync = () => --changesLeft < 4;
        else if (_random.Next(3) == 0)
            _venue.Disk.CapacityBytes = _venue.Disk.UsedBytes + _random.Next(20_000);
        else
            _venue.Disk.BeforeChange = _ => DiskFault.ThrowIf(--changesLeft < 0);
        try
        {
            if (_random.Next(3) == 0)
                _operator.MoveToNextEvent();
            Steps(_random.Next(80));
        }
        catch (IOException)
        {
            // Other threads go on for a moment, and must release nothing more.
            _venue.Venue.PollOutput();
        }

        _venue.Disk.BeforeChange = null;
        _venue.Disk.FailsSync = null;
        _venue.Disk.CapacityBytes = long.MaxValue;
        _looper.Drop();
        foreach (var member in _members)
        {
            member.Read(_random.Next(2) * 1_000_000);
            member.Drop();
        }

        long marketUs = _venue.MarketUs + (_random.Next(3) == 0 ? _random.Next(40) * RomeTime.UsPerMinute : 0);
        if (_isOnRealTime && _random.Next(2) == 0)
            marketUs = _random.Next(3) == 0 ? marketUs - (60 * RomeTime.UsPerMinute) : _operator.NextEventUs();
        else if (_random.Next(4) == 0)
            marketUs = _operator.AfterNextAuctionUs();
        _venue.Dispose();
        if (_venue.Durability == Durability.Disk && !failsSync && _random.Next(3) > 0)
            _venue.Disk.LosePower(_random);
        StartAt(marketUs, mayEdit: true, followsCrash: true, () =>
            Assert.Equal(_hashes.GetValueOrDefault(_venue.State.Position), Snapshots.HashOf(_venue.State))
        );
        _hashes = null;
    }

    private void StopAndStart()
    {
        _looper.Drop();
        var stop = _venue.Control.StopAsync();
        while (!stop.IsCompleted)
        {
            _venue.Wait(100);
            Array.ForEach(_members, member => member.Read());
        }

        long marketUs = _random.Next(2) == 0 ? _venue.MarketUs : _operator.AfterNextAuctionUs();
        Array.ForEach(_members, member => member.Drop());
        _venue.Dispose();
        StartAt(marketUs, mayEdit: true, followsCrash: false);
    }

    private void StartAt(long marketUs, bool mayEdit, bool followsCrash, Action recovered = null)
    {
        if (_isOnRealTime)
            _venue.Clock.Step(RomeTime.ToUtc(marketUs) - _venue.Clock.GetUtcNow().UtcDateTime);
        _venue.Recover(_isOnRealTime ? null : $"{RomeTime.ToLocal(marketUs):s}", recovered);
        var market = _venue.State.Market;
        long lastTradeId = market.Counters.LastTradeId;
        _operator.Start(mayEdit, followsCrash);
        var trades = Enumerable.Range(0, market.Trades.Count).Select(index => market.Trades[index]);
        long madeNow = trades.Count(trade => trade.Id > lastTradeId && trade.TimeUs == _venue.MarketUs);
        Assert.True(market.Counters.LastTradeId == lastTradeId + madeNow, "A trade is dated within the outage.");
        Assert.True(
            !_isOnRealTime || _venue.MarketUs == marketUs,
            "The market clock has taken an offset from the real time."
        );
    }

    // Each order in the queue can start one wait, of 600 ms at most.
    private void CheckThatWaitsEnd()
    {
        var certificate = _venue.State.Market.Registry.FindInstrument(Protected);
        _venue.Clock.Step(TimeSpan.FromSeconds(-20));
        _venue.Wait(700 * (certificate.Queue.Count + 1));
        Assert.False(certificate.Status.IsAwaitingSpecialist, "A wait for the specialist has outlasted its time.");
    }

    // What a failed sync left only in the cache is gone after a remount.
    private void RestartAndResend()
    {
        long marketUs = _venue.MarketUs;
        _venue.Dispose();
        Array.ForEach(_members, member => member.Drop());
        _venue.Disk.Remount();
        StartAt(marketUs, mayEdit: false, followsCrash: true);
        Recover();
        foreach (var member in _members)
            member.Send("2", "7=1|16=0|");
        Recover();
        foreach (var member in _members)
            member.Send("AF", $"584={LastStatusId}|585=7|");
        Recover();
    }

    // Everyone comes back, and waits until a TestRequest is answered in sequence with nothing new before it.
    private void Recover()
    {
        int reportsBefore = -1;
        for (int round = 1; ; round++)
        {
            int reports = _members.Sum(member => member.Reports.Count);
            if (reports == reportsBefore && _members.All(member => member.Echo == $"t{_lastTest}"))
                return;
            reportsBefore = reports;

            Assert.True(round < 200, "The members never caught up.");
            _lastTest++;
            foreach (var member in _members.Where(member => member.Link is null))
                member.Connect(reset: _random.Next(4) == 0);
            foreach (var member in _members.Where(member => member.IsLoggedOn))
                member.Send("1", $"112=t{_lastTest}|");
            ReadUntilQuiet();
        }
    }

    private void ReadUntilQuiet()
    {
        int turns = 0;
        while (turns < 3 || _members.Any(member => member.Link?.BytesToMember > 0))
        {
            Array.ForEach(_members, member => member.Read());
            turns++;
            _venue.Wait(turns < 3 ? 25 : 2);
        }
    }

    // A session that a reload has moved is not sent all that it had coming, so its book has holes.
    private void CheckPromises()
    {
        foreach (var member in _members)
        {
            NoRequestTwice.Check(member);
            LimitsHold.CheckBans(member, _supervisor.Bans);
            if (_operator.MayHaveChanged(member.CompId) || member.CompId == "DROPCOPY1")
                continue;
            EveryReportArrives.CheckStories(member);
            EveryReportArrives.CheckLiveOrders(member, LastStatusId);
            AnswersAreTrue.Check(member.Book);
        }

        LimitsHold.CheckProber(_members[^2].Book);
        ClientsStayApart.Check(_members[^2].Book);
        _tenant.CheckThatItGotOnlyItsOwn();
    }
}
