using HiMtf.Gateway.Records;
using HiMtf.Market;
using HiMtf.Market.Rules;
using Spectre.Console;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>Shows each order as it was read, beside its verdict.</summary>
internal static class OrderTable
{
    public static void WriteCsv(IEnumerable<(OrderLine Order, OrderVerdict Verdict)> orders, TextWriter output)
    {
        var sheet = new RecordSheet(output, "id,result,reason,line,isin,side,quantity,price,validity,expiry,account");
        foreach (var (order, verdict) in orders)
        {
            sheet.Row(
                order.Id,
                verdict.Code,
                verdict.Reason,
                order.Line,
                order.Instrument,
                Words.Of(order.Side),
                order.Quantity,
                order.Price,
                order.ValidityName,
                ExpiryOf(order),
                order.Account
            );
        }
    }

    /// <summary>The reasons follow the table, where they have the room to be read.</summary>
    public static void Draw(IReadOnlyList<(OrderLine Order, OrderVerdict Verdict)> orders, IAnsiConsole terminal)
    {
        (string Heading, Func<OrderLine, string> TextOf)[] all =
        [
            ("Id", order => order.Id),
            ("Instrument", order => order.Instrument),
            ("Side", order => Words.Of(order.Side)),
            ("Quantity", order => $"{order.Quantity:0.########}"),
            ("Price", order => $"{order.Price:0.00##########}"),
            ("Validity", order => $"{order.ValidityName} {ExpiryOf(order)}".TrimEnd()),
            ("Account", order => order.Account),
        ];
        var columns = Array.FindAll(all, column => orders.Any(row => column.TextOf(row.Order).Length > 0));

        var table = new Table().Border(TableBorder.Minimal);
        foreach (var (heading, _) in columns)
        {
            bool isNumber = heading is "Quantity" or "Price";
            table.AddColumn(new TableColumn(heading) { Alignment = isNumber ? Justify.Right : Justify.Left });
        }

        table.AddColumn("Result");
        foreach (var (order, verdict) in orders)
        {
            var result = new Text(verdict.Code, verdict.IsAccepted ? Color.Green : Color.Red);
            table.AddRow([.. columns.Select(column => new Text(column.TextOf(order))), result]);
        }

        terminal.Write(table);
        foreach (var (order, verdict) in orders.Where(row => !row.Verdict.IsAccepted))
            terminal.WriteLine($"{order.Id}, on line {order.Line}: {verdict.Reason}");
        terminal.WriteLine(
            $"{orders.Count(row => row.Verdict.IsAccepted)} of {orders.Count} orders would be accepted."
        );
    }

    private static string ExpiryOf(OrderLine order)
    {
        if (order.Expiry is not { } expiry)
            return "";

        return expiry.TimeOfDay == TimeSpan.Zero ? $"{expiry:yyyy-MM-dd}" : $"{expiry:yyyy-MM-dd HH:mm:ss}";
    }
}
