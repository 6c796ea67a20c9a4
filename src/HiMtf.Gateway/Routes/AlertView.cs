using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>An alert as the admin API shows it: a notice of the market's, or trouble with the venue itself.</summary>
internal sealed record AlertView(DateTime Time, string Kind)
{
    public string? Isin { get; init; }

    public string? Name { get; init; }

    public string? Firm { get; init; }

    public decimal? Price { get; init; }

    public string? Text { get; init; }

    /// <summary>A firm sees only the alerts that are about itself.</summary>
    public static AlertView[] ListOf(VenueState state, Caller caller, long afterUs = long.MinValue)
    {
        var registry = state.Market.Registry;
        var notices = Matching(state.Market.Notices.Items, notice => notice.TimeUs > afterUs)
            .Select(notice => Of(notice, registry));
        var risks = Matching(state.Market.Risk.Alerts.Items, alert => alert.TimeUs > afterUs)
            .Select(alert => Of(alert, registry));
        var troubles = state.Alerts.Where(alert => alert.TimeUs > afterUs).Select(Of);

        var visible = notices.Concat(risks).Concat(troubles).Where(alert => caller.MaySee(alert.Firm));
        return [.. visible.OrderBy(alert => alert.Time).Reverse().Take(Notice.Kept)];
    }

    // Every open console asks each second, and there is seldom anything new to copy.
    private static List<T> Matching<T>(Span<T> alerts, Predicate<T> isWanted)
    {
        List<T> wanted = [];
        foreach (var alert in alerts)
        {
            if (isWanted(alert))
                wanted.Add(alert);
        }

        return wanted;
    }

    private static AlertView Of(RiskAlert alert, Registry registry)
    {
        var kind = alert.IsBreach ? NoticeKind.RiskBreach : NoticeKind.RiskWarning;
        return new(RomeTime.ToLocal(alert.TimeUs), Words.Of(kind))
        {
            Firm = registry.Firms[alert.Firm].Name,
            Text = alert.Text,
        };
    }

    private static AlertView Of(AlertEntry alert) =>
        new(RomeTime.ToLocal(alert.TimeUs), alert.Topic) { Text = alert.Text };

    private static AlertView Of(Notice notice, Registry registry)
    {
        var listing = notice.Instrument < 0 ? null : registry.Instruments[notice.Instrument].Listing;
        return new(RomeTime.ToLocal(notice.TimeUs), Words.Of(notice.Kind))
        {
            Isin = listing?.Isin,
            Name = listing?.Name,
            Firm = notice.Firm < 0 ? null : registry.Firms[notice.Firm].Name,
            Price = notice.Price.ValueOrNull,
        };
    }
}
