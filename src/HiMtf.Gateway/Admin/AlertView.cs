using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Calendar;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Admin;

/// <summary>An alert as the admin API shows it: a notice of the market's, or trouble with the venue itself.</summary>
internal sealed record AlertView(DateTime Time, string Kind)
{
    public string? Isin { get; init; }

    public string? Name { get; init; }

    public string? Firm { get; init; }

    public decimal? Price { get; init; }

    public string? Text { get; init; }

    public static AlertView[] ListOf(VenueState state)
    {
        var notices = state.Market.Notices.Items.ToArray().Select(notice => Of(notice, state.Market.Registry));
        var troubles = state.Alerts.Select(Of);
        return [.. notices.Concat(troubles).OrderBy(alert => alert.Time).Reverse().Take(Notice.Kept)];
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
