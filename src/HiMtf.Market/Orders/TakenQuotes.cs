using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>
/// Fingerprints of a session's latest accepted quotes. A QuoteID need not be unique, so it takes the id, the instrument
/// and the prices and sizes to know a quote when it is resent.
/// </summary>
internal struct TakenQuotes : IDisposable
{
    /// <summary>At least this many are kept, which is over five minutes of the highest capacity.</summary>
    private const int MinKept = 1 << 17;

    // FNV-1a's. The fingerprints are stored, so they must be the same in every process.
    private const ulong Basis = 14_695_981_039_346_656_037;
    private const ulong Prime = 1_099_511_628_211;

    private NativeList<ulong> _fingerprints;

    public static ulong FingerprintOf(
        ReadOnlySpan<byte> id,
        int instrument,
        (Price Price, long Size) bid,
        (Price Price, long Size) offer
    )
    {
        ulong hash = Basis;
        foreach (byte next in id)
            hash = (hash ^ next) * Prime;
        foreach (
            long term in (ReadOnlySpan<long>)[instrument, bid.Price.Units, bid.Size, offer.Price.Units, offer.Size]
        )
            hash = (hash ^ (ulong)term) * Prime;
        return hash;
    }

    public readonly bool Contains(ulong fingerprint) => _fingerprints.Items.LastIndexOf(fingerprint) >= 0;

    public void Add(ulong fingerprint)
    {
        if (_fingerprints.Count == 2 * MinKept)
            _fingerprints.RemoveFirst(MinKept);
        _fingerprints.Add(fingerprint);
    }

    public readonly void Save(Stream stream) => stream.PutAll<ulong>(_fingerprints.Items);

    public void Load(Stream stream) => stream.TakeAll(ref _fingerprints);

    public void Dispose() => _fingerprints.Dispose();
}
