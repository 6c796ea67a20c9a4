namespace HiMtf.Tests.Model;

/// <summary>Gathers a trial's reports, and at its end holds the exports against them row by row.</summary>
internal sealed class ExportCheck
{
    private readonly List<(string Session, Report Report)> _reports = [];

    public void Add(List<(string Session, Report Report)> reports) => _reports.AddRange(reports);

    public void Check(TestVenue venue, Ratios ratios)
    {
        CheckOrders(venue);
        CheckTrades(venue);
        CheckRatios(venue, ratios);
    }

    private static void CheckRatios(TestVenue venue, Ratios ratios)
    {
        var expected = ratios.Days.Select(day =>
            $"{day.Key.Day:yyyy-MM-dd} {day.Key.Firm} {day.Key.Isin} {day.Value.Orders} {day.Value.Trades} "
            + $"{day.Value.OrderVolume} {day.Value.TradeVolume} "
            + $"{Math.Round(day.Value.ByNumber, 4)} {Math.Round(day.Value.ByVolume, 4)}"
        );
        var rows = Exports.Rows(
            venue.Disk,
            "otr",
            "date",
            "firm",
            "isin",
            "orders",
            "trades",
            "order_volume",
            "trade_volume",
            "ratio_by_number",
            "ratio_by_volume"
        );

        // A day's figures are written again when a later event changes them.
        var latest = rows.GroupBy(row => string.Join(' ', row.Split(' ')[..3])).Select(day => day.Last());
        Same("otr", expected.Order(StringComparer.Ordinal), latest.Order(StringComparer.Ordinal));
    }

    private static IEnumerable<string> RowsOf(string session, Report report)
    {
        if (report is { Type: "AI", Status: QuoteDesk.Accepted })
        {
            return new[] { report.Bid, report.Offer }
                .Where(side => side is not null)
                .Select(side => $"{session} {report.Id} quoted  {side.Price}  {side.Size} {side.Size} ");
        }

        string name = report.ExecType switch
        {
            "0" => "NEWO",
            "5" => "REME",
            "8" => "REMO",
            "H" => "REMH",
            "F" => report.Leaves == 0 ? "FILL" : "PARF",
            "4" or "C" when !Ledger.IsQuote(report) => "ended",
            _ => null,
        };
        if (name is null)
            return [];
        return
        [
            $"{session} {report.Id} {name} {report.OrderId:#} {report.Price} {report.LastPrice} "
                + $"{report.Quantity} {report.Leaves} {report.LastQuantity:#}",
        ];
    }

    /// <summary>Reports do not say who ended an order, and give no OrderID for a reject or a new quote.</summary>
    private static string Comparable(string row)
    {
        string[] cells = row.Split(' ');
        bool isQuote = cells[1][0] == 'q';
        bool isEnding = cells[2] is "CAME" or "CAMO" or "EXPI";
        if (isQuote && (isEnding || cells[2] == "REMO"))
            return null;

        // No report tells of a market-to-limit order's coming to rest.
        if (cells[2] == "REMA")
            return null;
        if (isEnding)
            cells[2] = "ended";
        if (cells[2] == "REMO")
            (cells[3], cells[6]) = ("", cells[6] == "" ? "0" : cells[6]);
        if (isQuote && cells[2] is "NEWO" or "REME")
            (cells[2], cells[3]) = ("quoted", "");
        return string.Join(' ', cells);
    }

    private static void Same(string record, IEnumerable<string> expected, IEnumerable<string> actual)
    {
        foreach (var (wanted, found) in expected.Append("the end").Zip(actual.Append("the end")))
        {
            if (wanted != found && Plain(wanted) != Plain(found))
                throw new DisagreementException($"The {record} export has\n    {found}\n  in place of\n    {wanted}");
        }
    }

    /// <summary>Without zeros at the end of its numbers.</summary>
    private static string Plain(string row) =>
        string.Join(' ', row.Split(' ').Select(cell => cell.Contains('.') ? cell.TrimEnd('0').TrimEnd('.') : cell));

    private void CheckOrders(TestVenue venue)
    {
        var rows = Exports.Rows(
            venue.Disk,
            "orders",
            "session",
            "cl_ord_id",
            "event",
            "order_id",
            "limit_price",
            "transaction_price",
            "initial_quantity",
            "remaining_quantity",
            "traded_quantity"
        );
        var actual = rows.Select(Comparable).Where(row => row is not null).ToLookup(row => row[..row.IndexOf(' ')]);
        var expected = _reports.ToLookup(item => item.Session, item => item.Report);
        foreach (string session in expected.Select(group => group.Key).Union(actual.Select(group => group.Key)))
            Same("orders", expected[session].SelectMany(report => RowsOf(session, report)), actual[session]);
    }

    private void CheckTrades(TestVenue venue)
    {
        var expected =
            from item in _reports
            where item.Report.TradeId != 0
            group item by (item.Report.TradeId, item.Report.ExecType) into sides
            let buy = sides.Single(side => side.Report.Side == Buy)
            let sell = sides.Single(side => side.Report.Side == Sell)
            select $"{sides.Key.TradeId} {(sides.Key.ExecType == "F" ? "trade" : "cancelled")} {buy.Report.Isin} "
                + $"{buy.Report.LastPrice} {buy.Report.LastQuantity} {buy.Session} {buy.Report.OrderId} "
                + $"{sell.Session} {sell.Report.OrderId}";
        var rows = Exports.Rows(
            venue.Disk,
            "trades",
            "trade_id",
            "event",
            "isin",
            "price",
            "quantity",
            "buy_session",
            "buy_order_id",
            "sell_session",
            "sell_order_id"
        );
        Same("trades", expected.Order(StringComparer.Ordinal), rows.Order(StringComparer.Ordinal));
    }
}
