using HiMtf.Engine.Control;
using HiMtf.Engine.Recovery;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>What the operator has forbidden, for the reports with ExecIDs after one and up to another.</summary>
internal sealed record Ban(string Name, long After, Predicate<Wire> IsBrokenBy)
{
    public long Through { get; set; } = long.MaxValue;
}

/// <summary>
/// An operator who waits for each answer, and so knows what is in force. It moves the tenant, suspends its firm, sets
/// the steady shares' prices, restricts the prober, renumbers sessions and archives.
/// </summary>
internal sealed class SimSupervisor(
    TestVenue venue,
    SimChanges changes,
    SimOperator colleague,
    SimTenant tenant,
    Random random
)
{
    private const string Restriction = "the restriction";

    private readonly HashSet<string> _suspended = [];

    public List<Ban> Bans { get; } = [];

    /// <param name="member">Whom to renumber, if it comes to that.</param>
    public void Supervise(SimEngine member)
    {
        switch (random.Next(10))
        {
            case < 3:
                MoveTenant();
                break;
            case 3 or 4:
                SwitchSuspension();
                break;
            case 5:
                SetReference();
                break;
            case 6:
                SwitchRestriction();
                break;
            case 7:
                Renumber(member);
                break;
            default:
                ArchiveWhatIsSpare();
                break;
        }
    }

    /// <summary>So that the tenant can log on.</summary>
    public void ListTenant()
    {
        foreach (string firm in SimTenant.Firms.Where(_ => tenant.Firm is null))
            Move(firm);
    }

    private void MoveTenant() => Move(random.Next(4) == 0 ? null : SimTenant.Firms[random.Next(3)]);

    private void Move(string firm)
    {
        Disconnect(tenant.Engine);
        if (colleague.TryReloadWithTenantAt(firm))
            tenant.PassTo(firm);
    }

    // The ban is on the session, whatever its firm is called afterwards.
    private void SwitchSuspension()
    {
        string firm = _suspended.FirstOrDefault() ?? tenant.Firm;
        bool isOn = _suspended.Count == 0;
        if (firm is null || !TryExecute(new SuspendFirm(firm, isOn), "the suspension"))
            return;
        _suspended.SymmetricExceptWith([firm]);
        if (isOn)
            Forbid("the suspension", report => report[150] == "0" && report[11][0] == 't');
    }

    private void SetReference()
    {
        string isin = SimConfig.Steady[0];
        decimal reference = random.GetItems([4m, 8m, 10m, 10m, 22m], 1)[0];
        if (!TryExecute(new SetReferencePrice(isin, reference), "the collar"))
            return;

        // The close moves it again.
        var today = RomeTime.ToUtc(venue.MarketUs).Date;
        Forbid("the collar", report =>
            (report[150], report[48]) == ("F", isin)
            && SimBook.TimeOf(report).Date == today
            && Math.Abs(Number(report[31]) - reference) * 100 > reference * SimConfig.SteadyCollarPercent
        );
    }

    private void SwitchRestriction()
    {
        string isin = SimConfig.Steady[1];
        bool isOn = random.Next(2) == 0;
        var command = new SetRiskLimits(new RiskScopeName(SimProber.Firm), [], isOn ? [isin] : []) { IsVenues = true };
        if (TryExecute(command, Restriction) && isOn)
            Forbid(Restriction, report => report[150] is "0" or "F" && report[48] == isin && report[11][0] == 'p');
    }

    private void Renumber(SimEngine member)
    {
        Disconnect(member);
        if (member.NextOut is not { } incoming)
            return;
        int outgoing = random.Next(1, 60);
        if (changes.Make(new RenumberSession(member.CompId, incoming, outgoing)))
            member.Renumber(incoming, outgoing);
    }

    // The archive does not wait for a session that has been removed, and the reload warns of that.
    private void ArchiveWhatIsSpare()
    {
        if (tenant.Firm is null)
            return;
        venue.Settle();
        Snapshots.TakeNext(venue.Disk);
        Archive.FindSpare(venue.Disk, out _).ForEach(venue.Disk.Archive);
    }

    // What the member has sent is still carried out, so an operator waits until the session shows as gone.
    private void Disconnect(SimEngine member)
    {
        member.Drop();
        var session = venue.State.Market.Registry.FindSession(member.CompId);
        do venue.Wait(100);
        while (session.Presence.IsConnected);
    }

    /// <summary>A command that is carried out ends the ban that it replaces.</summary>
    private bool TryExecute(Command command, string ban)
    {
        venue.Settle();
        long before = venue.State.Market.Counters.LastExecId;
        if (!changes.Make(command))
            return false;
        foreach (var ended in Bans.Where(old => old.Name == ban))
            ended.Through = Math.Min(ended.Through, before);
        return true;
    }

    private void Forbid(string name, Predicate<Wire> isBrokenBy) =>
        Bans.Add(new Ban(name, venue.State.Market.Counters.LastExecId, isBrokenBy));
}
