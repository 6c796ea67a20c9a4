using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Records;

/// <summary>Which rows of a record are wanted. Null lets all through.</summary>
internal sealed record ExportFilter(
    DateOnly? From = null,
    DateOnly? To = null,
    string? Firm = null,
    string? Isin = null
)
{
    private readonly long _fromUs = From is { } from ? RomeTime.ToUs(from) : long.MinValue;
    private readonly long _untilUs = To is { } to ? RomeTime.ToUs(to.AddDays(1)) : long.MaxValue;

    public bool Allows(long marketUs) => marketUs >= _fromUs && marketUs < _untilUs;

    public bool StartsBefore(long marketUs) => _fromUs < marketUs;

    public bool EndsBy(long marketUs) => _untilUs <= marketUs;

    public bool AllowsFirm(string firm) => Firm is null || Firm.Equals(firm, StringComparison.OrdinalIgnoreCase);

    public bool AllowsIsin(string isin) => Isin is null || Isin.Equals(isin, StringComparison.OrdinalIgnoreCase);
}
