using System.Text;

namespace HiMtf.Market.Exposure;

/// <summary>Finds the account in an order's attribution, which the market does not read itself.</summary>
internal delegate ReadOnlySpan<byte> FindAccount(ReadOnlySpan<byte> attribution);

/// <summary>Finds the limits that an order falls under. It never changes: it is replaced.</summary>
internal sealed class RiskLookup(FindAccount findAccount)
{
    private readonly FirmLimits?[] _byFirm = [];
    private readonly ScopeLimits?[] _bySession = [];

    public RiskLookup(FindAccount findAccount, IEnumerable<RiskScope> scopes, int firms, int sessions)
        : this(findAccount)
    {
        _byFirm = new FirmLimits?[firms];
        _bySession = new ScopeLimits?[sessions];
        foreach (var scope in scopes)
        {
            var firm = _byFirm[scope.Firm] ??= new FirmLimits();
            if (scope.Name.Account is { } account)
                firm.ByAccount.Dictionary[new(Encoding.Latin1.GetBytes(account))] = scope.Limits.OnOneOrder;
            else if (scope.Name.CompId is null)
                firm.Own = scope.Limits;
            else if (scope.Session is { } session)
                _bySession[session] = scope.Limits;
        }
    }

    public FindAccount FindAccount => findAccount;

    /// <summary>Whether the firm has any scope. If not, its orders need no further look.</summary>
    public bool Covers(ushort firm) => firm < _byFirm.Length && _byFirm[firm] is not null;

    /// <summary>These three are for a firm that it covers.</summary>
    public ScopeLimits? OfFirm(ushort firm) => _byFirm[firm]!.Own;

    public ScopeLimits? OfSession(ushort session) => _bySession[session];

    public bool HasAccounts(ushort firm) => _byFirm[firm]!.ByAccount.Dictionary.Count > 0;

    public OrderLimits OfAccount(ushort firm, ReadOnlySpan<byte> attribution)
    {
        if (!HasAccounts(firm))
            return OrderLimits.None;
        return _byFirm[firm]!.ByAccount.TryGetValue(findAccount(attribution), out var limits)
            ? limits
            : OrderLimits.None;
    }

    private sealed class FirmLimits
    {
        public ScopeLimits? Own { get; set; }

        public Dictionary<AccountKey, OrderLimits>.AlternateLookup<ReadOnlySpan<byte>> ByAccount { get; } =
            new Dictionary<AccountKey, OrderLimits>(AccountKey.Comparer.Instance).GetAlternateLookup<
                ReadOnlySpan<byte>
            >();
    }
}
