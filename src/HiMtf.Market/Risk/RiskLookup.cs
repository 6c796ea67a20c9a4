using System.Text;

namespace HiMtf.Market.Risk;

/// <summary>Finds the account in an order's attribution, which the market does not read itself.</summary>
internal delegate ReadOnlySpan<byte> FindAccount(ReadOnlySpan<byte> attribution);

/// <summary>Finds the limits that an order falls under. The checks read it, so it changes only at a barrier.</summary>
internal sealed class RiskLookup(FindAccount findAccount)
{
    private FirmLimits?[] _byFirm = [];
    private ScopeLimits?[] _bySession = [];

    public FindAccount FindAccount => findAccount;

    /// <summary>Whether the firm has any scope. If not, its orders need no further look.</summary>
    public bool Covers(ushort firm) => firm < _byFirm.Length && _byFirm[firm] is not null;

    /// <summary>These three are for a firm that it covers.</summary>
    public ScopeLimits? OfFirm(ushort firm) => _byFirm[firm]!.Own;

    public ScopeLimits? OfSession(ushort session) => _bySession[session];

    public bool HasAccounts(ushort firm) => _byFirm[firm]!.ByAccount.Dictionary.Count > 0;

    public int CountScopes(ushort firm) => _byFirm[firm]!.Scopes;

    public OrderLimits OfAccount(ushort firm, ReadOnlySpan<byte> attribution) =>
        HasAccounts(firm) ? OfAccountNamed(firm, findAccount(attribution)) : OrderLimits.None;

    public OrderLimits OfAccountNamed(ushort firm, ReadOnlySpan<byte> account) =>
        _byFirm[firm]!.ByAccount.TryGetValue(account, out var limits) ? limits : OrderLimits.None;

    public void Resize(int firms, int sessions)
    {
        Array.Resize(ref _byFirm, firms);
        Array.Resize(ref _bySession, sessions);
    }

    public void Add(RiskScope scope) => (_byFirm[scope.Firm] ??= new FirmLimits()).Scopes++;

    /// <summary>Takes a scope's present limits and session.</summary>
    public void Update(RiskScope scope)
    {
        var firm = _byFirm[scope.Firm]!;
        if (scope.Name.Account is { } account)
            firm.ByAccount.Dictionary[KeyOf(account)] = scope.Limits.OnOneOrder;
        else if (scope.Name.CompId is null)
            firm.Own = scope.Limits;
        else if (scope.Session is { } session)
            _bySession[session] = scope.Limits;
    }

    /// <summary>Call it before a scope loses its session.</summary>
    public void ForgetSession(RiskScope scope)
    {
        // Another firm's scope may have taken the session already.
        if (scope.Session is { } session && _bySession[session] == scope.Limits)
            _bySession[session] = null;
    }

    public void Remove(RiskScope scope)
    {
        var firm = _byFirm[scope.Firm]!;
        ForgetSession(scope);
        if (scope.Name.Account is { } account)
            firm.ByAccount.Dictionary.Remove(KeyOf(account));
        else if (scope.Name.CompId is null)
            firm.Own = null;

        firm.Scopes--;
        if (firm.Scopes == 0)
            _byFirm[scope.Firm] = null;
    }

    private static AccountKey KeyOf(string account) => new(Encoding.Latin1.GetBytes(account));

    private sealed class FirmLimits
    {
        public int Scopes { get; set; }

        public ScopeLimits? Own { get; set; }

        public Dictionary<AccountKey, OrderLimits>.AlternateLookup<ReadOnlySpan<byte>> ByAccount { get; } =
            new Dictionary<AccountKey, OrderLimits>(AccountKey.Comparer.Instance).GetAlternateLookup<
                ReadOnlySpan<byte>
            >();
    }
}
