namespace HiMtf.Tests;

/// <summary>The first promise, judged from the members' own books.</summary>
internal static class EveryReportArrives
{
    /// <summary>A report that went missing leaves a hole in its order's story.</summary>
    public static void CheckStories(SimEngine member)
    {
        foreach (var order in member.Book.Orders)
        {
            Assert.True(order[0][150] == "0", $"{member.CompId} never got the acknowledgement before {order[0]}");
            foreach (var (before, after) in order.Zip(order.Skip(1)))
            {
                bool addsUp = Number(before[14]) + Traded(after) == Number(after[14]);
                bool keepsName = before[11] == (after[41] ?? after[11]);
                Assert.True(addsUp && keepsName, $"{member.CompId} never got what came between {before} and {after}");
            }
        }
    }

    /// <summary>Only a mass status can show that an order's last report is missing.</summary>
    public static void CheckLiveOrders(SimEngine member, string massStatusId)
    {
        var statuses = member.Book.Reports.Where(report => report[584] == massStatusId && report[37] != "NONE");
        var live = member.Book.Orders.Select(order => order[^1]).Where(last => last[151] != "0");
        string told = Show(statuses.Where(status => status[11][0] != 'q'));
        Assert.True(Show(live) == told, $"{member.CompId} never got a report. It has {Show(live)}, and not {told}.");

        static string Show(IEnumerable<Wire> reports) =>
            string.Join(' ', reports.Select(report => report.Show(37, 11, 14, 151)).Order());
    }

    private static decimal Traded(Wire report) =>
        report[150] switch
        {
            "F" => Number(report[32]),
            "H" => -Number(report[32]),
            _ => 0,
        };
}
