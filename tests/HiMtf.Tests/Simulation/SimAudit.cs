using HiMtf.Engine.Recovery;
using HiMtf.Market.Orders;

namespace HiMtf.Tests;

/// <summary>Holds the journal against what the members got, and sees that every record can be read.</summary>
internal sealed class SimAudit(TestVenue venue, SimEngine[] members, List<MadeChange> changes)
{
    /// <returns>The reports in the journal.</returns>
    public List<Wire> Check()
    {
        using var history = new SimHistory(venue.Disk);
        foreach (var member in members)
            CheckDelivery(
                member,
                history.Reports.FindAll(report => report.CompId == member.CompId && report.Message.Type != "B")
            );

        var all = history.Reports.Where(report => !report.IsCopy).Select(report => report.Message).ToList();
        var executions = all.Where(report => report.Type == "8" && report[150] != "I").ToList();
        Assert.Equal(executions.Count, executions.DistinctBy(report => report[17]).Count());
        var repeated = members.SelectMany(member => member.Book.Repeated).ToHashSet();
        Assert.DoesNotContain(all, report =>
            report.Code == "DUPLICATE_ORDER"
            && (report[11] ?? report[117]) is [not 'x', ..] id
            && !repeated.Contains(id)
        );
        Assert.All(executions.Where(report => report[150] == "F").GroupBy(fill => fill[527]), trade =>
            Assert.Equal(
                [$"1 {trade.First().Show(48, 31, 32)}", $"2 {trade.First().Show(48, 31, 32)}"],
                trade.Select(fill => $"{fill[54]} {fill.Show(48, 31, 32)}").Order()
            )
        );

        // While a session is another firm's, nobody may be left to tell that one of its trades is cancelled.
        var ofMoved = history.Reports.Where(report => report.MovedAt is not null).Select(report => report.Message[37]);
        var orders = executions.GroupBy(report => report[37]).ExceptBy(ofMoved.Append("NONE"), order => order.Key);
        Assert.All(orders, CheckOrder);
        ChangesAreAsTold.Check(changes, history);
        Verifier.Run(venue.Disk);
        SimStore.Check(venue);

        // A reload may remove the looper, and the archive does not wait for a session that has been removed.
        const string Expected = "^(clock-|hours-deferred|stale-|session-LOOPER.* unread reports)";
        Assert.All(venue.Alerts, alert => Assert.Matches(Expected, alert));
        return [.. all, .. members.SelectMany(member => member.Rfes)];
    }

    // A member gets all its reports and no others, but none of a firm that it has left.
    private static void CheckDelivery(SimEngine member, List<RecordedReport> recorded)
    {
        var byContent = recorded.ToLookup(report => report.Message.Content());
        Assert.All(member.Reports.Keys, content =>
            Assert.True(byContent.Contains(content), $"The journal has lost a report: {content}")
        );
        foreach (var same in byContent)
        {
            bool hasIt = member.Reports.TryGetValue(same.Key, out long connectedAt);
            if (same.Last().MovedAt is { } movedAt)
                Assert.False(
                    hasIt && connectedAt > movedAt,
                    $"{member.CompId} got a report of its old firm: {same.Key}"
                );
            else
                Assert.True(hasIt, $"{member.CompId} never got {same.Key}");
        }
    }

    // Every order's fills add up, and it has either ended or is in the book with what its member thinks is left.
    private void CheckOrder(IGrouping<string, Wire> reports)
    {
        var (orders, last) = (venue.State.Market.Orders, reports.Last());
        Assert.Equal(
            Number(last[14]),
            reports.Sum(report =>
                report[150] switch
                {
                    "F" => Number(report[32]),
                    "H" => -Number(report[32]),
                    _ => 0,
                }
            )
        );
        var order = orders[orders.Find(long.Parse(reports.Key, null))];
        if (last[11].StartsWith('r'))
            Assert.Equal(
                ("0", Number(last[151]), order.IsLive),
                (reports.First()[150], order.Leaves, order.Place != Place.None)
            );
    }
}
