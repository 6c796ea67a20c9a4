using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;
using IndexByName = System.Collections.Generic.Dictionary<byte[], int>.AlternateLookup<System.ReadOnlySpan<byte>>;

namespace HiMtf.Market.State;

/// <summary>
/// Every instrument, session and firm that a rulebook has ever named, each at the index that records use.
/// </summary>
internal sealed class Registry : IDisposable
{
    private readonly Dictionary<string, Instrument> _instrumentsByIsin = [];
    private readonly Dictionary<string, MemberSession> _sessionsByCompId = [];
    private readonly Dictionary<string, Firm> _firmsByName = new(StringComparer.OrdinalIgnoreCase);
    private readonly IndexByName _listedByIsin = NewIndex();
    private readonly IndexByName _listedBySymbol = NewIndex();
    private readonly HashSet<string> _specialists = new(StringComparer.OrdinalIgnoreCase);

    public List<Instrument> Instruments { get; } = [];

    public List<MemberSession> Sessions { get; } = [];

    public List<Firm> Firms { get; } = [];

    /// <summary>The firms with a session that may enter orders; at least one.</summary>
    public int TradingFirmCount { get; private set; } = 1;

    public Instrument? FindInstrument(string isin) => _instrumentsByIsin.GetValueOrDefault(isin);

    public MemberSession? FindSession(string compId) => _sessionsByCompId.GetValueOrDefault(compId);

    public Firm? FindFirm(string? name) => name is null ? null : _firmsByName.GetValueOrDefault(name);

    /// <summary>Finds a listed instrument by its ISIN or, without one, by a symbol, which may be an ISIN too.</summary>
    public int FindListed(ReadOnlySpan<byte> isin, ReadOnlySpan<byte> symbol)
    {
        if (_listedByIsin.TryGetValue(isin.IsEmpty ? symbol : isin, out int index))
            return index;
        if (isin.IsEmpty && _listedBySymbol.TryGetValue(symbol, out index))
            return index;
        return Request.NoInstrument;
    }

    /// <summary>The instruments that name one of these firms as their specialist.</summary>
    public List<Instrument> FindSupportedBy(List<Firm> firms)
    {
        var names = firms.Select(firm => firm.Name).Where(_specialists.Contains).ToHashSet(_specialists.Comparer);
        return names.Count == 0 ? [] : Instruments.FindAll(each => names.Contains(each.Listing.Specialist ?? ""));
    }

    /// <summary>Adds what is new, updates what is known, and marks the rest as no longer listed.</summary>
    public void Adopt(IEnumerable<Listing> listings) =>
        Edit(Instruments.Where(each => each.IsListed).Select(each => each.Listing), listings);

    /// <returns>The instruments of the rows that are added.</returns>
    public List<Instrument> Edit(IEnumerable<Listing> removed, IEnumerable<Listing> added)
    {
        foreach (var listing in removed)
        {
            var instrument = _instrumentsByIsin[listing.Isin];
            instrument.IsListed = false;
            _listedByIsin.Dictionary.Remove(instrument.Isin);
            _listedBySymbol.Dictionary.Remove(instrument.Symbol);
        }

        return [.. added.Select(List)];
    }

    /// <inheritdoc cref="Adopt(IEnumerable{Listing})"/>
    public void Adopt(IEnumerable<Membership> members)
    {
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

    private static IndexByName NewIndex() =>
        new Dictionary<byte[], int>(BytesComparer.Instance).GetAlternateLookup<ReadOnlySpan<byte>>();

    private Instrument List(Listing listing)
    {
        var instrument = FindInstrument(listing.Isin) ?? AddInstrument(listing);
        instrument.Relist(listing);
        instrument.IsListed = true;
        _listedByIsin.Dictionary[instrument.Isin] = instrument.Index;
        if (instrument.Symbol.Length > 0)
            _listedBySymbol.Dictionary[instrument.Symbol] = instrument.Index;
        if (listing.Specialist is { } specialist)
            _specialists.Add(specialist);
        return instrument;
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
