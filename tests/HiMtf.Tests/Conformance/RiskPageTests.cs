using HiMtf.Market.Commands;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>Plays the worked day of docs/risk.md.</summary>
public sealed class RiskPageTests
{
    private readonly string[] _page = File.ReadAllLines(Repository.PathOf("docs/risk.md"));

    [Fact]
    public void The_worked_day_has_the_texts_and_figures_that_the_venue_gives()
    {
        var files = Sample.Venue with { RiskLimits = "firm,max_gross_value,on_breach\nBANK1,1000000,reject" };
        using var venue = new TestVenue("2026-10-14T09:00:00", files);
        var one = venue.LogOn("MEMBER1");
        var two = venue.LogOn("MEMBER2");
        List<Wire> told = [];
        List<string> ids = [];
        List<string> rows = [];
        Dictionary<RiskMeasure, decimal?> limit = new() { [RiskMeasure.MaxOpenValue] = 100_000 };
        venue.Execute(new SetRiskLimits(new RiskScopeName("BANK1"), limit, OnBreach: BreachAction.Block));

        At("14T10:00", () => Bid(600, "100.00"));
        At("14T10:30", () => two.Order(Protected, Sell, 200, "100.00"));
        At("14T11:00", () =>
        {
            for (int sent = 0; sent < 5; sent++)
                Bid(200, "99.00");
        });
        At("14T11:10", () =>
        {
            ids[1..4].ForEach(id => one.Cancel(id, Protected, Buy).Are("150=4"));
            venue.Execute(new ReleaseBlocks("BANK1", IsByFirm: true));
        });
        At("14T11:15", () => Bid(200, "99.00"));
        At("14T17:30");
        At("15T00:00");

        var texts = told.SelectMany(message => message.All(58));
        Assert.Equal(_page.Where(line => line.StartsWith("RISK_", StringComparison.Ordinal)), texts);
        Assert.Equal(_page.Where(line => line is ['|', ' ', _, _, ':', ..]), rows);

        void Bid(int quantity, string price)
        {
            told.AddRange(one.Order(Protected, Buy, quantity, price));
            ids.Add(one.LastId);
        }

        void At(string dayAndTime, Action happen = null)
        {
            venue.MoveTo($"2026-10-{dayAndTime}:00");
            happen?.Invoke();
            rows.Add(RowOf(dayAndTime[3..], venue.State.Market.Risk.Scopes.Single()));
        }
    }

    private static string RowOf(string time, RiskScope scope)
    {
        decimal open = RiskFigures.ToNumber(scope.Figures.Open, RiskMeasure.MaxOpenValue);
        decimal gross = RiskFigures.ToNumber(scope.Figures.Gross, RiskMeasure.MaxGrossValue);
        string blocked = scope.BlockedBy == BlockedBy.None ? "no" : "yes";
        return FormattableString.Invariant($"| {time} | {open:N0} | {gross:N0} | {blocked} |");
    }
}
