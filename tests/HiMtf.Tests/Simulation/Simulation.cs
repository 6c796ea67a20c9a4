namespace HiMtf.Tests;

/// <summary>
/// One life of a venue, from one seed: members trade while reads split, lines drop, the disk fails and the process dies.
/// The stages run in random order, as threads would. In the end the members and the journal must agree on everything.
/// </summary>
internal sealed class Simulation : IDisposable
{
    private const string Start = "2026-10-15T17:20:00";
    private const string Sessions = """
        comp_id,firm,role,tps,cancel_on_disconnect,self_trade
        MEMBER1,BANK1,member,0,no,
        MEMBER2,BANK2,member,20,yes,cancel-resting
        SPECIALIST1,SPEC,specialist,,no,cancel-incoming
        DROPCOPY1,BANK1,drop-copy,,,
        """;

    private readonly Random _random;
    private readonly TestVenue _venue;
    private readonly SimEngine[] _members;
    private readonly SimFlow _flow;
    private Dictionary<long, string> _hashes;

    public Simulation(int seed, bool ignoresSync = false, Func<IJournal, IJournal> wrapJournal = null)
    {
        _random = new Random(seed);
        _venue = new TestVenue(files: Sample.Venue with { Sessions = Sessions }, options: new VenueOptions { BatchSize = 1 << _random.Next(8) }, random: _random, start: false)
        {
            Durability = _random.Next(4) == 0 ? Durability.Os : Durability.Disk,
            SegmentBytes = 4_000 << _random.Next(6),
            WrapJournal = wrapJournal ?? (journal => journal),
        };
        _venue.Disk.IgnoresSync = ignoresSync;
        _members = [.. _venue.Files.Load().Rulebook.Members.Select(member => new SimEngine(_venue, member.CompId, _random))];
        _flow = new SimFlow(_venue, _random);
    }

    /// <returns>The reports in the journal, for a test to see that the run was no idle one.</returns>
    public List<Wire> Run()
    {
        _venue.Start(Start);
        for (int life = _random.Next(1, 4); life > 0; life--)
        {
            Steps(_random.Next(100, 500));
            Crash();
        }

        Steps(_random.Next(200));
        Recover();
        return Check();
    }

    public void Dispose() => _venue.Dispose();

    private void Steps(int count)
    {
        for (; count > 0; count--)
        {
            var member = _members[_random.Next(_members.Length)];
            var venue = _venue.Venue;
            switch (_random.Next(200))
            {
                case < 50 when member.IsLoggedOn && member.CompId != "DROPCOPY1":
                    _flow.Request(member);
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
                case < 192:
                    _venue.Clock.Advance(TimeSpan.FromMilliseconds(_random.Next(300)));
                    break;
                case < 196:
                    _flow.Operate();
                    break;
                case 196:
                    member.Drop();
                    break;
                case 197 when member.IsLoggedOn:
                    member.Send("5", "");
                    break;
                case 198:
                    Snapshots.TakeNext(_venue.Disk);
                    break;
            }
        }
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
        if (_random.Next(3) == 0)
            _flow.MoveToNextEvent();
        int changesLeft = _random.Next(8);
        _venue.Disk.BeforeChange = _ => _ = --changesLeft < 0 ? throw new IOException("The disk has failed.") : "";
        try
        {
            Steps(_random.Next(80));
        }
        catch (IOException)
        {
            // Other threads go on for a moment, and must release nothing more.
            _venue.Venue.PollOutput();
        }

        _venue.Disk.BeforeChange = null;
        foreach (var member in _members)
        {
            member.Read(_random.Next(2) * 1_000_000);
            member.Drop();
        }

        long marketUs = _venue.MarketUs + (_random.Next(3) == 0 ? _random.Next(40) * RomeTime.UsPerMinute : 0);
        _venue.Dispose();
        if (_venue.Durability == Durability.Disk && _random.Next(3) > 0)
            _venue.Disk.LosePower(_random);
        _venue.Start($"{RomeTime.ToLocal(marketUs):s}", recovered: () => Assert.Equal(_hashes.GetValueOrDefault(_venue.State.Position), Snapshots.HashOf(_venue.State)));
        _hashes = null;
    }

    // Everyone comes back, and waits until a TestRequest is answered in sequence with nothing new before it.
    private void Recover()
    {
        for (int round = 0, reports = -1; reports != (reports = _members.Sum(member => member.Reports.Count)) || _members.Any(member => member.Echo != $"t{round}");)
        {
            Assert.True(++round < 200, "The members never caught up.");
            foreach (var member in _members.Where(member => member.Link is null))
                member.Connect(reset: _random.Next(4) == 0);
            foreach (var member in _members.Where(member => member.IsLoggedOn))
                member.Send("1", $"112=t{round}|");
            for (int turn = 0; turn < 3 || _members.Any(member => member.Link?.UnconfirmedBytes > 0); turn++, _venue.Wait(turn < 3 ? 25 : 2))
                Array.ForEach(_members, member => member.Read());
        }
    }

    private List<Wire> Check()
    {
        List<Wire> all = [];
        foreach (var (index, member) in _members.Index())
        {
            var recorded = JournalReports.For(_venue.Disk, (ushort)index).Where(report => report.Type != "B").ToList();
            Assert.Equal(recorded.Select(report => report.Content()).Distinct().Order(StringComparer.Ordinal), member.Reports.Order(StringComparer.Ordinal));
            if (member.CompId != "DROPCOPY1")
                all.AddRange(recorded);
        }

        var executions = all.Where(report => report.Type == "8" && report[150] != "I").ToList();
        Assert.Equal(executions.Count, executions.DistinctBy(report => report[17]).Count());
        Assert.DoesNotContain(all, report => report.Code == "DUPLICATE_ORDER");
        Assert.All(executions.Where(report => report[150] == "F").GroupBy(fill => fill[527]), trade =>
            Assert.Equal([$"1 {trade.First().Show(48, 31, 32)}", $"2 {trade.First().Show(48, 31, 32)}"], trade.Select(fill => $"{fill[54]} {fill.Show(48, 31, 32)}").Order()));
        Assert.All(executions.Where(report => report[37] != "NONE").GroupBy(report => report[37]), CheckOrder);
        Verifier.Run(_venue.Disk);
        return [.. all, .. _members.SelectMany(member => member.Rfes)];
    }

    // Every order's fills add up, and it has either ended or is in the book with what its member thinks is left.
    private void CheckOrder(IGrouping<string, Wire> reports)
    {
        var (orders, last) = (_venue.State.Market.Orders, reports.Last());
        Assert.Equal(Number(last[14]), reports.Sum(report => report[150] switch { "F" => Number(report[32]), "H" => -Number(report[32]), _ => 0 }));
        var order = orders[orders.Find(long.Parse(reports.Key, null))];
        if (last[11].StartsWith('r'))
            Assert.Equal(("0", Number(last[151]), order.IsLive), (reports.First()[150], order.Leaves, order.Place != Place.Nowhere));
    }
}
