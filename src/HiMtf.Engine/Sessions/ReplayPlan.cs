using HiMtf.Engine.Records;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// A range of a session's reports to send from the journal, with all that is needed to find them on another thread.
/// </summary>
/// <param name="Numbers">The session's numbers when it was asked for.</param>
/// <param name="Bookmarks">From the one to start at.</param>
/// <param name="First">The first MsgSeqNum.</param>
/// <param name="Last">The last MsgSeqNum.</param>
/// <param name="IsResend">False for reports that were waiting, and go out as new messages after a reset.</param>
internal sealed record ReplayPlan(SessionNumbers Numbers, Bookmark[] Bookmarks, long First, long Last, bool IsResend)
{
    /// <inheritdoc cref="SessionLedger.WithheldThrough"/>
    public long WithheldThrough { get; private init; }

    public static ReplayPlan For(SessionLedger ledger, long first, long last, bool isResend)
    {
        var numbers = ledger.Numbers;
        var bookmarks = ledger.Bookmarks.Items;

        // Reports that a reset carried over have new numbers, which their bookmarks do not show.
        long carried = numbers.FirstCarried + Math.Max(0, first - numbers.FirstCarriedSeqNum);
        int start = ledger.BookmarkOf(Math.Min(carried, numbers.LastCarried + 1));
        while (start + 1 < bookmarks.Length && CanStartAt(bookmarks[start + 1]))
            start++;
        return new ReplayPlan(numbers, bookmarks[start..].ToArray(), first, last, isResend)
        {
            WithheldThrough = ledger.WithheldThrough,
        };

        bool CanStartAt(Bookmark bookmark) => bookmark.Report > numbers.LastCarried && bookmark.SeqNum <= first;
    }

    /// <summary>The MsgSeqNum that a report has now; or 0 if a reset has left it behind.</summary>
    public long SeqNumOf(long report, Sent sent)
    {
        if (report > Numbers.LastCarried)
            return sent.SeqNum;
        if (report < Numbers.FirstCarried)
            return 0;
        return Numbers.FirstCarriedSeqNum + (report - Numbers.FirstCarried);
    }
}
