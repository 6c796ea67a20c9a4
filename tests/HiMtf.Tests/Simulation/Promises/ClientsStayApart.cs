namespace HiMtf.Tests;

/// <summary>The fourth promise, for a hub's clients. <see cref="SimTenant"/> judges it for firms.</summary>
internal static class ClientsStayApart
{
    public static void Check(SimBook book)
    {
        foreach (var order in book.Orders)
        {
            string owner = book.Find(order[0][11]).Message[115];
            var statuses = book.Reports.Where(report => report[584] is not null && report[37] == order[0][37]);
            foreach (var report in order.Concat(statuses))
            {
                string asker = AskerOf(report, book) ?? owner;
                Assert.True(asker == owner, $"{asker} reached an order of {owner}: {report}");
            }
        }
    }

    /// <returns>Null unless a client's request led to the report.</returns>
    private static string AskerOf(Wire report, SimBook book)
    {
        if (report[584] is not null || report[41] is not null)
            return book.Find(report[584] ?? report[11]).Message[115];
        bool isMassCancelled = report[150] == "4" && report[58] is null;
        return isMassCancelled ? SimProber.Sweeper : null;
    }
}
