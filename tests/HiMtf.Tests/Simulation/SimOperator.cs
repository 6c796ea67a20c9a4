using HiMtf.Engine.Control;
using HiMtf.Engine.Recovery;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Configuration;
using HiMtf.Market.Commands;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>
/// The venue's operator, who gives every command there is, and the host's clock, which is not to be trusted.
/// </summary>
internal sealed class SimOperator(TestVenue venue, SimChanges changes, Random random, bool isOnRealTime)
{
    private static readonly string[] _isins = [Protected, Aim, Bcp, SimConfig.Idle];

    // Any of them may be the one in force after a crash. The latest is first.
    private readonly Stack<VenueConfig> _tried = new([SimConfig.Load(0)]);
    private readonly List<VenueConfig> _maybeAdopted = [];
    private string _tenantsFirm = SimTenant.Firms[0];
    private int _clockErrorSeconds;

    private bool Mostly => random.Next(3) > 0;

    private string Isin => _isins[random.Next(_isins.Length)];

    public void Operate()
    {
        switch (random.Next(20))
        {
            case < 9:
                changes.Make(NextCommand(), mayHurry: Mostly);
                break;
            case < 13:
                TryAdopt(NextConfig(), config => changes.Make(ReloadOf(config), mayHurry: Mostly));
                break;
            case 13:
                changes.Make(NextSessionChange(), mayHurry: Mostly);
                break;
            case 14:
                StepClock();
                break;
            case 15:
                MoveToNextEvent();
                break;
            case 16 when !isOnRealTime && !Mostly:
                StopOrdersInFrozenBook();
                break;
            case > 15 when !isOnRealTime:
                changes.Make(new MoveClock(venue.MarketUs + (random.Next(1, 200) * RomeTime.UsPerSecond)));
                break;
        }
    }

    /// <summary>
    /// Starts with edited files. After a crash they change nothing. After an orderly stop, it goes back to earlier
    /// ones for as long as the venue refuses them.
    /// </summary>
    public void Start(bool mayEdit, bool followsCrash)
    {
        var kept = Restart.FindRulebookToKeep(venue.State, venue.Disk);
        Assert.Equal(followsCrash, kept is not null);
        if (mayEdit && !Mostly)
            NextConfig();
        if (kept is not null)
        {
            StartAsBefore(kept);
            return;
        }

        while (!TryAdopt(_tried.Peek(), config => venue.Await(venue.Control.StartAsync(config)).Faults.Count == 0))
            _tried.Pop();
    }

    /// <param name="firm">Null removes the session.</param>
    public bool TryReloadWithTenantAt(string firm)
    {
        string before = _tenantsFirm;
        _tenantsFirm = firm;
        foreach (var config in _tried.Distinct())
        {
            if (TryAdopt(config, withTenant => changes.Make(ReloadOf(withTenant))))
                return true;
        }

        _tenantsFirm = before;
        return false;
    }

    /// <summary>Whether a reload may have given this session another firm or role.</summary>
    public bool MayHaveChanged(string compId)
    {
        var rows = _maybeAdopted.Select(config => config.Rulebook.Members.FirstOrDefault(row => row.CompId == compId));
        return rows.DistinctBy(row => (row?.Firm, row?.Role)).Count() > 1;
    }

    public void MoveToNextEvent()
    {
        if (!isOnRealTime)
            changes.Make(new MoveClock(NextEventUs()));
    }

    /// <summary>Just before or just after the next auction, or the next morning.</summary>
    public long NextEventUs()
    {
        var now = RomeTime.ToLocal(venue.MarketUs);
        if (now.DayOfWeek != DayOfWeek.Friday)
            return RomeTime.ToUs(now.Date.AddDays(1).AddHours(11.6));
        return RomeTime.ToUs(
            now.TimeOfDay.TotalHours < 11.75 ? now.Date.AddHours(11.8) : now.Date.AddDays(6).AddHours(17)
        );
    }

    /// <summary>Within the next auction's phase, just after it, or on the Monday that follows.</summary>
    public long AfterNextAuctionUs() =>
        RomeTime.ToUs(NextAuctionDate().AddMinutes(random.GetItems([713, 750, 4_920], 1)[0]));

    private DateTime NextAuctionDate()
    {
        var date = RomeTime.ToLocal(venue.MarketUs).AddHours(12.25).Date;
        return date.AddDays((DayOfWeek.Friday - date.DayOfWeek + 7) % 7);
    }

    private void StartAsBefore(Rulebook kept)
    {
        var edited = _tried.Peek().Profiles;
        var profiles = kept.Members.Select(member => edited.GetValueOrDefault(member.CompId) ?? new(member.CompId));
        var config = new VenueConfig(kept, profiles.ToDictionary(profile => profile.CompId));
        Assert.Empty(venue.Await(venue.Control.StartAsync(config)).Faults);
        Assert.Empty(ConfigChanges.Between(kept, venue.State.Market.LatestRulebook));
    }

    // A book is frozen for one minute of the week, which chance alone would hardly meet.
    private void StopOrdersInFrozenBook()
    {
        long frozenUs = RomeTime.ToUs(NextAuctionDate() + new TimeSpan(11, 45, 10));
        string firm = Mostly ? "BANK1" : "BANK2";
        Change[] stops =
        [
            new SuspendFirm(firm, IsSuspended: true, IsByFirm: Mostly),
            new SetRiskLimits(new RiskScopeName(firm), [], Restricted: [Bcp]),
            new DisconnectSession("MEMBER2"),
        ];
        changes.Make(new MoveClock(frozenUs));
        changes.Make(stops[random.Next(stops.Length)]);

        // The firm's later orders are of more use than its rejects.
        changes.Make(new SuspendFirm(firm, IsSuspended: false));
        changes.Make(new SetRiskLimits(new RiskScopeName(firm), [], Restricted: []));
    }

    // The members share the clock. It stays within 45 s of the truth, so that what they have sent stays timely.
    private void StepClock()
    {
        int errorSeconds = random.Next(-45, 46);
        venue.Clock.Step(TimeSpan.FromSeconds(errorSeconds - _clockErrorSeconds));
        _clockErrorSeconds = errorSeconds;
    }

    // The disk may fail before the answer comes, and it may then be in force or not.
    private bool TryAdopt(VenueConfig variant, Predicate<VenueConfig> tryApply)
    {
        _maybeAdopted.Add(SimConfig.WithTenantAt(_tenantsFirm, variant));
        if (tryApply(_maybeAdopted[^1]))
            return true;
        _maybeAdopted.RemoveAt(_maybeAdopted.Count - 1);
        return false;
    }

    private Reload ReloadOf(VenueConfig config)
    {
        var inForce = venue.Control.RulebookInForce;
        return new Reload(config, inForce) { Edits = ConfigChanges.Between(inForce, config.Rulebook) };
    }

    private VenueConfig NextConfig()
    {
        _tried.Push(SimConfig.Load(Mostly ? random.Next(SimConfig.Variants) : 0));
        return _tried.Peek();
    }

    private Command NextCommand() =>
        random.Next(14) switch
        {
            0 => new SuspendFirm(Mostly ? "BANK2" : "BANK3", !Mostly),
            1 when !Mostly => new HaltSegment((Segment)random.Next(3), random.Next(4) == 0),
            2 when !Mostly => new EndBreaker(Protected),
            1 or 2 => Mostly ? new ResumeInstrument(Isin) : new HaltInstrument(Isin, IsHalted: true),
            3 => new SetReferencePrice(Mostly ? Protected : Bcp, random.GetItems([21m, 23m, 98m, 101m], 1)[0]),
            4 => new SetLimits(Isin, Limit(), Mostly ? null : Limit(), Mostly ? null : Limit()),
            5 => new DeclareStress(Mostly ? [] : [Isin], [], Mostly),
            6 => new DeclareExceptional(Mostly ? null : "SPEC", Mostly),
            7 when !Mostly => new SkipIds(LastIds.LastOrderId + 5, LastIds.LastExecId + 5, LastIds.LastTradeId + 5),
            > 10 => NextRiskCommand(),
            _ => new CancelTrade(LastIds.LastTradeId - random.Next(3), 90, HasReason: true),
        };

    private Command NextRiskCommand() =>
        random.Next(7) switch
        {
            0 => new SuspendFirm("BANK2", !Mostly, IsByFirm: true),
            1 => new CancelOrder(LastIds.LastOrderId - random.Next(5), Mostly ? null : "BANK2"),
            2 when !Mostly => new WithdrawOverride("BANK2", "MEMBER2", $"override{random.Next(3)}"),
            2 => new GrantOverride("BANK2", "MEMBER2", $"override{random.Next(3)}"),
            3 or 4 => new ReleaseBlocks("BANK2", IsByFirm: Mostly),
            _ => new SetRiskLimits(
                new RiskScopeName("BANK2", Mostly ? null : "MEMBER2"),
                new() { [(RiskMeasure)random.Next((int)RiskMeasure.Restricted)] = Mostly ? RiskLimitValue() : null },
                OnBreach: (BreachAction)random.Next(4)
            ),
        };

    private decimal RiskLimitValue() => random.GetItems([3m, 50m, 20_000m], 1)[0];

    private Counters LastIds => venue.State.Market.Counters;

    private decimal Limit() => random.GetItems([SetLimits.Off, SetLimits.FromRulebook, 2, 40], 1)[0];

    private SessionChange NextSessionChange() =>
        random.Next(4) switch
        {
            0 => new DisconnectSession(Mostly ? "MEMBER2" : SimConfig.Looper),
            1 => new DisableSession(SimConfig.Looper, !Mostly),
            2 => new ConfirmReports(SimConfig.Looper),
            _ => new RenumberSession(SimConfig.Looper, random.Next(1, 9), random.Next(1, 9)),
        };
}
