using System.Text.RegularExpressions;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;

namespace HiMtf.Tests.Model;

/// <summary>Holds the venue's risk figures, blocks and News against the model's.</summary>
internal static partial class RiskComparison
{
    public static RiskMeasure MeasureOf(Limit limit) =>
        Enum.GetValues<RiskMeasure>().Single(measure => measure.Name() == limit.Name);

    public static RiskScopeName NameOf(Scope scope) => new(scope.Firm, scope.CompId, scope.Account);

    public static void Compare(RiskDesk model, RealVenue venue)
    {
        var scopes = venue.Venue.State.Market.Risk.Scopes;
        foreach (var limit in model.Limits.Where(limit => limit.IsRunning))
        {
            var figure = scopes.Single(scope => scope.Name == NameOf(limit.Scope)).FigureOf(MeasureOf(limit));
            decimal used = RiskFigures.ToNumber(figure, MeasureOf(limit));
            if (used != model.Used(limit))
                throw new DisagreementException($"{limit} has used {used}, not {model.Used(limit)}.");
        }

        var blocked = scopes.Where(scope => scope.BlockedBy != BlockedBy.None).Select(scope => scope.Name);
        Same("blocks", model.Blocks.Select(block => NameOf(block.Scope)).Distinct().Select(Show), blocked.Select(Show));
        foreach (var line in venue.Members.Concat(venue.DropCopies))
        {
            var expected = model.News.Where(news => news.Firm == line.Firm).Select(news => news.Text);
            Same($"News to {line.CompId}", expected, line.RiskNews.Select(text => Details().Replace(text, "")));
        }
    }

    private static string Show(RiskScopeName scope) => $"{scope.Firm} {scope}";

    private static void Same(string what, IEnumerable<string> expected, IEnumerable<string> actual)
    {
        if (!expected.Order().SequenceEqual(actual.Order()))
            throw new DisagreementException(
                $"The {what} differ.\n  Model:{Comparison.Show(expected)}\n  Venue:{Comparison.Show(actual)}"
            );
    }

    // All but the limit's name, its scope, and the level of a warning.
    [GeneratedRegex(@" is \d.* reached| is (\d|reject).*|; a request.*")]
    private static partial Regex Details();
}
