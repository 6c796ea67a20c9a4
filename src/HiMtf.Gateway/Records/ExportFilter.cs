using System.Text.RegularExpressions;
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
    public long FromUs { get; } = From is { } from ? RomeTime.ToUs(from) : long.MinValue;

    public long UntilUs { get; } = To is { } to ? RomeTime.ToUs(to.AddDays(1)) : long.MaxValue;

    public bool Allows(long marketUs) => marketUs >= FromUs && marketUs < UntilUs;

    public bool Allows(in Subjects row)
    {
        if (!Allows(row.TimeUs))
            return false;
        if (row.Prose.Length > 0)
            return Mentions(row.Prose, Firm) && Mentions(row.Prose, Isin);
        return (AllowsFirm(row.Firm) || AllowsFirm(row.OtherFirm)) && Matches(Isin, row.Isin);
    }

    public bool AllowsFirm(string firm) => Matches(Firm, firm);

    public bool Overlaps(Omission omission) => omission.FromUs < UntilUs && omission.UntilUs >= FromUs;

    private static bool Matches(string? wanted, string name) =>
        wanted is null || wanted.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static bool Mentions(string text, string? name) =>
        name is null || Regex.IsMatch(text, $@"(?<!\w){Regex.Escape(name)}(?!\w)", RegexOptions.IgnoreCase);
}
