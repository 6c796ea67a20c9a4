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

    /// <summary>The place in the journal at which it was asked for.</summary>
    public RecordPlace End { get; private init; }

    /// <summary>The reports that the member is known to have read.</summary>
    public required ReportSet Read { get; init; }

    /// <inheritdoc cref="SessionLedger.NotCarried"/>
    public required ReportSet NotCarried { get; init; }

    public static ReplayPlan For(SessionLedger ledger, long first, long last, bool isResend, RecordPlace end)
    {
        var numbers = ledger.Numbers;
        var bookmarks = ledger.Bookmarks.Items;

        // Reports that a reset carried over have new numbers, which their bookmarks do not show.
        long carriedBefore = Math.Max(0, first - numbers.FirstCarriedSeqNum);
        bool startsAmongCarried = carriedBefore < ledger.CarriedCount;
        int start = ledger.BookmarkOf(
            startsAmongCarried ? numbers.FirstCarried + carriedBefore : numbers.LastCarried + 1
        );
        while (!startsAmongCarried && start + 1 < bookmarks.Length && bookmarks[start + 1].SeqNum <= first)
            start++;
        return new ReplayPlan(numbers, bookmarks[start..].ToArray(), first, last, isResend)
        {
            WithheldThrough = ledger.WithheldThrough,
            End = end,
            Read = new ReportSet([new(1, numbers.Delivered), .. ledger.ReadAhead.Ranges]),
            NotCarried = ledger.NotCarried,
        };
    }

    /// <summary>The MsgSeqNum that a report has now; or 0 if a reset has left it behind.</summary>
    public long SeqNumOf(long report, Sent sent)
    {
        if (report > Numbers.LastCarried)
            return sent.SeqNum;
        if (report < Numbers.FirstCarried || NotCarried.Contains(new ReportRange(report, report)))
            return 0;
        var earlier = new ReportRange(Numbers.FirstCarried, report - 1);
        return Numbers.FirstCarriedSeqNum + earlier.Count - NotCarried.CountWithin(earlier);
    }
}
