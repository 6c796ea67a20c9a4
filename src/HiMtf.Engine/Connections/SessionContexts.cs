using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Fix.Session;

namespace HiMtf.Engine.Connections;

/// <summary>
/// Every <see cref="SessionContext"/>, by index and by CompID. They follow the records as those are published.
/// </summary>
internal sealed class SessionContexts(string venueCompId)
{
    private readonly Dictionary<string, SessionContext> _byCompId = [];

    public List<SessionContext> All { get; } = [];

    /// <summary>
    /// False until start-up has put the configuration in force. Members wait in the listener's queue till then.
    /// </summary>
    public bool AreKnown { get; private set; }

    /// <summary>No logon is taken, and nothing falls due, until an operator opens the venue.</summary>
    public bool IsOnHold { get; set; }

    /// <summary>Null unless the session is in the configuration.</summary>
    public SessionContext? Find(string compId) =>
        _byCompId.GetValueOrDefault(compId) is { Profile: not null } session ? session : null;

    public void Adopt(
        IEnumerable<(string CompId, string Firm, SessionNumbers Numbers, SessionBudget Budget)> sessions,
        IReadOnlyDictionary<string, SessionProfile> profiles
    )
    {
        AreKnown = true;
        foreach (var (compId, firm, numbers, budget) in sessions)
        {
            if (!_byCompId.TryGetValue(compId, out var session))
            {
                session = new SessionContext(new SessionIdentity(venueCompId, compId), numbers, budget);
                _byCompId.Add(compId, session);
                All.Add(session);
            }

            session.Firm = firm;
            session.Profile = profiles.GetValueOrDefault(compId);
            Follow(numbers);
            if (session.Profile is { } profile && session.Connection?.FindFault(profile.Credentials) is not null)
                session.Connection.Expel("The password, client certificate or address is no longer accepted");
        }
    }

    public void Follow(in SessionNumbers numbers)
    {
        if (numbers.Session >= All.Count)
            return;
        var session = All[numbers.Session];
        session.Numbers = numbers;
        var schedule = numbers.ScheduleFromUs == 0 ? null : session.Profile;
        session.NextResetUs = schedule?.NextResetUs(numbers.ScheduleFromUs) ?? long.MaxValue;
    }

    /// <summary>Counts a message that has been committed.</summary>
    /// <returns>The writer of its session's connection; null if the member is not there.</returns>
    public ConnectionWriter? Publish(in Sent sent)
    {
        // What falls due at start-up is published before the sessions are known here.
        if (sent.Session >= All.Count)
            return null;

        var session = All[sent.Session];
        if (sent.IsReport)
            session.Numbers.Reports++;
        if (sent.SeqNum > 0)
            session.Numbers.NextOutgoing = sent.SeqNum + 1L;
        return session.Connection?.Writer;
    }
}
