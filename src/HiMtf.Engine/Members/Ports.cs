namespace HiMtf.Engine;

/// <summary>The socket thread's view of one session: its numbers as far as they have been published, and its connection.</summary>
internal sealed class Port(SessionIdentity identity, SessionNumbers numbers, SessionBudget budget)
{
    public SessionNumbers Numbers = numbers;

    public ushort Index { get; } = numbers.Session;

    public SessionIdentity Identity => identity;

    public SessionBudget Budget => budget;

    /// <summary>Null once the session has been taken out of the configuration.</summary>
    public SessionProfile? Profile { get; set; }

    public long NextResetUs { get; set; } = long.MaxValue;

    /// <summary>The changes to its numbers that are on their way through the ring. A Logon waits for them.</summary>
    public int ChangesUnderWay { get; set; }

    /// <summary>Held from a Logon until its end is in the journal, so that two connections never overlap.</summary>
    public Connection? Connection { get; set; }
}

internal sealed class Ports(string venueCompId)
{
    private readonly Dictionary<string, Port> _byCompId = [];

    public List<Port> All { get; } = [];

    /// <summary>False until start-up has put the configuration in force. Members wait in the listener's queue till then.</summary>
    public bool AreKnown { get; private set; }

    public Port? Find(string compId) => _byCompId.GetValueOrDefault(compId) is { Profile: not null } port ? port : null;

    public void Adopt(
        IEnumerable<(string CompId, SessionNumbers Numbers, SessionBudget Budget)> sessions,
        IReadOnlyDictionary<string, SessionProfile> profiles)
    {
        AreKnown = true;
        foreach (var (compId, numbers, budget) in sessions)
        {
            if (!_byCompId.TryGetValue(compId, out var port))
                All.Add(_byCompId[compId] = port = new Port(new SessionIdentity(venueCompId, compId), numbers, budget));
            port.Profile = profiles.GetValueOrDefault(compId);
            Follow(numbers);
        }
    }

    public void Follow(in SessionNumbers numbers)
    {
        if (numbers.Session >= All.Count)
            return;
        var port = All[numbers.Session];
        port.Numbers = numbers;
        port.NextResetUs = numbers.ScheduleFromUs == 0 || port.Profile is null ? long.MaxValue : port.Profile.NextResetUs(numbers.ScheduleFromUs);
    }

    public void Publish(in Outgoing message, RecordPlace place)
    {
        // What falls due at start-up is published before the sessions are known here.
        if (message.Sent.Session >= All.Count)
            return;
        var port = All[message.Sent.Session];
        port.Numbers.Reports += message.Sent.IsReport ? 1 : 0;
        if (message.Sent.SeqNum > 0)
            port.Numbers.NextOutgoing = message.Sent.SeqNum + 1L;
        port.Connection?.OnOutgoing(message, place);
    }
}
