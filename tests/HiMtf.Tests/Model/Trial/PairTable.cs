using System.Text;

namespace HiMtf.Tests.Model;

/// <summary>How often each two features met in one step on one instrument.</summary>
internal sealed class PairTable
{
    private readonly Dictionary<Feature, long> _meetings = [];

    public void Add(Feature met) => _meetings[met] = _meetings.GetValueOrDefault(met) + 1;

    public long Count(Feature features) => _meetings.Where(met => met.Key.HasFlag(features)).Sum(met => met.Value);

    public override string ToString()
    {
        var features = Enum.GetValues<Feature>();
        var text = new StringBuilder();
        var headings = features.Select(feature => $" {feature, 7}"[..8]);
        text.AppendLine(new string(' ', 14) + string.Concat(headings));
        foreach (var row in features)
        {
            var counts = features.Where(column => column <= row).Select(column => $"{Count(row | column), 8}");
            text.AppendLine($"{row, -14}" + string.Concat(counts));
        }

        return text.ToString();
    }
}
