namespace HiMtf.Tests;

/// <summary>The third promise, judged from what the prober got away with, and from what was forbidden.</summary>
internal static class LimitsHold
{
    public static void CheckProber(SimBook book)
    {
        foreach (
            var day in book
                .Executions.Where(report => report[150] is "F" or "H")
                .GroupBy(report => SimBook.TimeOf(report).Date)
        )
            CheckTraded([.. day]);
        CheckRate(book);
        foreach (var order in book.Orders)
            CheckAccounts(order, BlockedAfter(book));
    }

    public static void CheckBans(SimEngine member, List<Ban> bans)
    {
        foreach (var report in member.Book.Executions)
        {
            long id = SimBook.ExecIdOf(report);
            var broken = bans.Find(ban => id > ban.After && id <= ban.Through && ban.IsBrokenBy(report));
            Assert.True(broken is null, $"This got past {broken?.Name}: {report}");
        }
    }

    // What has traded is all that counts here, at the prices that it fetched.
    private static void CheckTraded(List<Wire> fills)
    {
        Dictionary<string, decimal> positions = [];
        decimal gross = 0;
        bool hasCancel = false;
        foreach (var fill in fills)
        {
            decimal value = Number(fill[31]) * Number(fill[32]) * (fill[150] == "F" ? 1 : -1);
            gross += value;
            positions[fill[48]] = positions.GetValueOrDefault(fill[48]) + (fill[54] == "1" ? value : -value);
            Assert.True(gross <= SimProber.MaxGross, $"The gross value reached {gross}: {fill}");

            // The operator's cancel of a purchase leaves the firm shorter, through no request of its own.
            hasCancel |= fill[150] == "H";
            decimal net = positions.Values.Sum();
            bool isWithin = net <= SimProber.MaxLong && -net <= SimProber.MaxShort;
            Assert.True(hasCancel || isWithin, $"The net value reached {net}: {fill}");
            decimal position = Math.Abs(positions[fill[48]]);
            Assert.True(hasCancel || position <= SimProber.MaxPosition, $"The position reached {position}: {fill}");
        }
    }

    // Either clock can be moved, so the orders must lie within a second on both.
    private static void CheckRate(SimBook book)
    {
        var accepted = book.Orders.Select(order => order[0]).ToList();
        foreach (var (first, last) in accepted.Zip(accepted.Skip(SimProber.MaxPerSecond)))
        {
            var onTheWire = book.UptimeWhenRead(last) - book.Find(first[11]).Uptime;
            var atTheVenue = SimBook.TimeOf(last) - SimBook.TimeOf(first);
            Assert.False(
                onTheWire.TotalMilliseconds < 999 && atTheVenue.TotalMilliseconds is >= 0 and < 999,
                $"Too many orders in a second: {last}"
            );
        }
    }

    private static long BlockedAfter(SimBook book) =>
        book
            .Executions.Where(report => report[58]?.EndsWith("B is now blocked", StringComparison.Ordinal) == true)
            .Select(SimBook.ExecIdOf)
            .FirstOrDefault(long.MaxValue);

    private static void CheckAccounts(List<Wire> order, long blockedAfter)
    {
        foreach (var (before, after) in order.Prepend(null).Zip(order).Where(pair => pair.Second[150] is "0" or "5"))
        {
            if (!AddsRisk(before, after))
                continue;
            Assert.True(after[1] is "A" or "B", $"An account that is not listed was taken: {after}");
            bool isBlocked = SimBook.ExecIdOf(after) > blockedAfter && (after[1] == "B" || before?[1] == "B");
            Assert.False(isBlocked, $"A blocked account added risk: {after}");
        }
    }

    private static bool AddsRisk(Wire before, Wire after)
    {
        if (before is null || after[151] == "0")
            return before is null;
        decimal keener = (Number(after[44]) - Number(before[44])) * (after[54] == "1" ? 1 : -1);

        // The cancel of a trade tells of the account that the fill had.
        bool changesAccount = before[150] != "H" && after[1] != before[1];
        return keener > 0 || Number(after[151]) > Number(before[151]) || changesAccount;
    }
}
