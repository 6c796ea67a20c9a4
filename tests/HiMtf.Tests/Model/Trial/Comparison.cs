namespace HiMtf.Tests.Model;

/// <summary>The venue differs from the model, or from itself.</summary>
internal sealed class DisagreementException(string message) : Exception(message);

/// <summary>Holds the venue's reports and prices against the model's.</summary>
internal sealed class Comparison
{
    private readonly Dictionary<long, long> _venueIds = [];
    private readonly HashSet<long> _orderIds = [];
    private readonly HashSet<long> _tradeIds = [];

    public static string Show<T>(IEnumerable<T> items) => string.Concat(items.Select(item => $"\n    {item}"));

    public static void ComparePrices(Instrument instrument, TestVenue venue)
    {
        var view = venue.View(instrument.Isin);
        Same("reference price", instrument.Reference, view.ReferencePrice);
        if (instrument is { Kind: Kind.Certificate, Stage: Stage.Open })
            Same("dynamic price", instrument.Dynamic, view.DynamicPrice);
        if (instrument.Kind == Kind.Auction)
        {
            Same("collar", instrument.Collar, view.CollarPercent);
            Same("theoretical price", Auction.PriceOf(instrument), view.TheoreticalPrice);
        }

        void Same(string name, decimal? expected, decimal? actual)
        {
            if (expected != actual)
                throw new DisagreementException($"The {name} of {instrument.Isin} is {actual}, not {expected}.");
        }
    }

    /// <summary>The venue's id for one of the model's orders or trades.</summary>
    public long VenueId(long number) => _venueIds[number];

    public void CompareReports(Session session, Line line)
    {
        if (session.Reports.Count == 0 && line.Reports.Count == 0)
            return;
        var expected = InOrder(session.Reports);
        var actual = InOrder(line.Reports.ConvertAll(item => item.Report));
        for (int i = 0; i < Math.Max(expected.Count, actual.Count); i++)
        {
            if (i < expected.Count && i < actual.Count && Agree(expected[i], actual[i]))
                continue;
            throw new DisagreementException(
                $"The reports to {session.CompId} differ."
                    + $"\n  Model:{Show(expected.Skip(i))}\n  Venue:{Show(actual.Skip(i))}"
            );
        }
    }

    /// <summary>
    /// The rules leave two things open: which instrument goes first at one instant, and the order in which
    /// several orders are ended together. All else stays in the order in which it was sent.
    /// </summary>
    private static List<Report> InOrder(List<Report> reports)
    {
        if (reports.Count < 2)
            return reports;
        var sorted = reports
            .OrderBy(report => report.Time)
            .ThenBy(report => report.Isin, StringComparer.Ordinal)
            .ToList();
        for (int i = 1; i < sorted.Count; i++)
        {
            for (int at = i; at > 0 && AreSwapped(sorted[at - 1], sorted[at]); at--)
                sorted.Reverse(at - 1, 2);
        }

        return sorted;
    }

    private static bool AreSwapped(Report first, Report second) =>
        IsEnding(first)
        && IsEnding(second)
        && (first.Time, first.Isin) == (second.Time, second.Isin)
        && string.CompareOrdinal(first.Id, second.Id) > 0;

    private static bool IsEnding(Report report) =>
        report is { ExecType: "4" or "C" } or { Type: "AI", Status: QuoteDesk.Removed or QuoteDesk.Expired };

    private bool Agree(Report expected, Report actual)
    {
        // A side of a quote may keep its OrderID from one quote to the next.
        var orderIds = Ledger.IsQuote(expected) ? null : _orderIds;
        return expected with { OrderId = actual.OrderId, TradeId = actual.TradeId } == actual
            && Pair(expected.OrderId, actual.OrderId, orderIds)
            && Pair(expected.TradeId, actual.TradeId, _tradeIds);
    }

    private bool Pair(long number, long id, HashSet<long> taken)
    {
        if (number == 0 || id == 0)
            return number == id;
        return _venueIds.TryAdd(number, id) ? taken?.Add(id) ?? true : _venueIds[number] == id;
    }
}
