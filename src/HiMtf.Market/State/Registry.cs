using HiMtf.Market.Instruments;
using HiMtf.Market.Members;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>
/// Every instrument, session and firm that a rulebook has ever named, each at the index that records use.
/// </summary>
internal sealed class Registry : IDisposable
{
    private readonly Dictionary<string, Instrument> _instrumentsByIsin = [];
    private readonly Dictionary<string, MemberSession> _sessionsByCompId = [];
    private readonly Dictionary<string, Firm> _firmsByName = new(StringComparer.OrdinalIgnoreCase);

    public List<Instrument> Instruments { get; } = [];

    public List<MemberSession> Sessions { get; } = [];

    public List<Firm> Firms { get; } = [];

    /// <summary>The firms with a session that may enter orders; at least one.</summary>
    public int TradingFirmCount { get; private set; } = 1;

    public Instrument? FindInstrument(string isin) => _instrumentsByIsin.GetValueOrDefault(isin);

    public MemberSession? FindSession(string compId) => _sessionsByCompId.GetValueOrDefault(compId);

    public Firm? FindFirm(string? name) => name is null ? null : _firmsByName.GetValueOrDefault(name);

    /// <summary>Adds what is new, updates what is known, and marks the rest as no longer listed.</summary>
    public void Adopt(IEnumerable<Listing> listings, IEnumerable<Membership> members)
    {
        Instruments.ForEach(instrument => instrument.IsListed = false);
        foreach (var listing in listings)
        {
            var instrument = FindInstrument(listing.Isin) ?? AddInstrument(listing);
            instrument.Relist(listing);
            instrument.IsListed = true;
        }

        Sessions.ForEach(session => session.IsListed = false);
        foreach (var firm in Firms)
        {
            firm.Sessions.Clear();
            firm.DropCopies.Clear();
        }

        foreach (var membership in members)
        {
            var firm = AddFirm(membership.Firm);
            var session = FindSession(membership.CompId) ?? AddSession(membership, firm);
            session.Membership = membership;
            session.Firm = firm;
            session.IsListed = true;
            firm.Sessions.Add(session);
            if (membership.Role == Role.DropCopy)
                firm.DropCopies.Add(session);
        }

        TradingFirmCount = Math.Max(1, Firms.Count(firm => firm.Sessions.Exists(session => session.CanTrade)));
    }

    public Firm AddFirm(string name)
    {
        if (_firmsByName.TryGetValue(name, out var firm))
            return firm;
        firm = new Firm((ushort)Firms.Count, name);
        Firms.Add(firm);
        _firmsByName[name] = firm;
        return firm;
    }

    public void Dispose()
    {
        Instruments.ForEach(instrument => instrument.Dispose());
        Sessions.ForEach(session => session.Dispose());
    }

    private Instrument AddInstrument(Listing listing)
    {
        var instrument = new Instrument(Instruments.Count, listing);
        Instruments.Add(instrument);
        _instrumentsByIsin[listing.Isin] = instrument;
        return instrument;
    }

    private MemberSession AddSession(Membership membership, Firm firm)
    {
        var session = new MemberSession((ushort)Sessions.Count, membership, firm);
        Sessions.Add(session);
        _sessionsByCompId[membership.CompId] = session;
        return session;
    }
}
