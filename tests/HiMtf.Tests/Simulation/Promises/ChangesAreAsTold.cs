using HiMtf.Engine.Records;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>A change's preview, its answer, its audit entry and the reports that members get all agree.</summary>
internal static class ChangesAreAsTold
{
    public static void Check(IEnumerable<MadeChange> changes, SimHistory history)
    {
        var audited = history
            .Audit.Where(each => each.Entry.Reason is not null)
            .ToDictionary(each => each.Entry.Reason);
        foreach (var change in changes)
        {
            var preview = change.Preview;
            bool isAnswered = change.Answer.IsCompletedSuccessfully;
            if (isAnswered)
                Agree(change, "answer", TextOf(preview), TextOf(change.Answer.Result));

            // A crash may have lost one that got no answer.
            bool leavesNoRecord = preview.IsRepeat || preview.Status == CommandStatus.Conflict;
            if (!audited.TryGetValue(change.Reason, out var audit))
            {
                Assert.True(leavesNoRecord || !isAnswered, $"The audit trail lacks {change.Reason}.");
                continue;
            }

            Agree(change, "audit entry", TextOf(preview), TextOf(audit.Entry));
            var reports = history.Reports.Where(
                (report, index) =>
                    report.Position >= change.Start && (index < audit.ReportsBefore || report.Position < change.End)
            );
            CheckCancels(change, [.. reports.Where(report => !report.IsCopy).Select(report => report.Message)]);
        }
    }

    private static void CheckCancels(MadeChange change, List<Wire> reports)
    {
        int orders = reports.Count(report => report.Type == "8" && report[150] is "4" or "C");
        var quotes = reports.Where(report => report.Type == "AI" && report[297] is "6" or "7");
        var ended = reports.Where(report => report[39] is "2" or "4" or "C").Select(report => report[37]);
        int sides = quotes.SelectMany(quote => change.QuotedSides[quote[48]]).Except(ended).Count();
        int told = change.Preview.Cancelled.Count;
        Assert.True(
            told == orders + sides,
            $"The preview of {change.Reason} counts {told} cancels, and members got:\n{string.Join('\n', reports)}"
        );
    }

    private static void Agree(MadeChange change, string what, string previewed, string found) =>
        Assert.True(previewed == found, $"The preview of {change.Reason}:\n{previewed}\nIts {what}:\n{found}");

    private static string TextOf(CommandResult result) =>
        TextOf(result.Status, result.Cancelled.Count, result.Cancelled.Waiting, result.Changes, result.Warnings);

    private static string TextOf(AuditEntry entry) =>
        TextOf(entry.Status, entry.OrdersCancelled, entry.OrdersWaiting, entry.Changes, entry.Warnings);

    private static string TextOf(
        CommandStatus status,
        int? cancelled,
        int? waiting,
        IEnumerable<ValueChange> changes,
        IEnumerable<string> warnings
    ) => string.Join('\n', [$"{status}: {cancelled} cancelled, {waiting} waiting", .. changes, .. warnings]);
}
