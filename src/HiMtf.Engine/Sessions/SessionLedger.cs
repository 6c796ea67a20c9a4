using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Engine.Records;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// What a session must remember across connections and restarts. Besides its MsgSeqNum, which a reset takes back to 1,
/// each report has a number of its own that only ever grows.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct SessionNumbers
{
    public ushort Session;
    public long NextIncoming;
    public long NextOutgoing;

    /// <summary>The number of the latest report.</summary>
    public long Reports;

    /// <summary>The member has read all reports up to this one.</summary>
    public long Delivered;

    /// <summary>No later report was made while the session was logged on, or before that.</summary>
    public long MaybeSent;

    /// <summary>
    /// The first and last report that the last reset renumbered, and the last that the member may have had before.
    /// </summary>
    public long FirstCarried;
    public long LastCarried;
    public long LastCarriedInDoubt;
    public long CarriedAtUs;

    /// <summary>The new MsgSeqNum of the first of them.</summary>
    public long FirstCarriedSeqNum;

    /// <summary>The market time from which the next scheduled reset is counted.</summary>
    public long ScheduleFromUs;
    public SentFlags Dialect;
    public bool IsLoggedOn;

    /// <summary>An operator has barred it from logging on.</summary>
    public bool IsDisabled;

    /// <summary>A scheduled reset has passed, and takes effect at the next Logon.</summary>
    public bool AwaitsReset;
}

/// <summary>A frame in which to start looking for a session's reports, and the first of them in it.</summary>
internal readonly record struct Bookmark(long Position, long Report, long SeqNum)
{
    /// <summary>Every report up to the next bookmark is in a frame that starts within this many bytes.</summary>
    public const long Reach = 1 << 20;
}

/// <summary>One session's numbers, and where in the journal its reports are.</summary>
internal sealed class SessionLedger(ushort session) : IDisposable
{
    /// <summary>This covers at least the last 64 GiB of the journal. Older reports are gap-filled, if read.</summary>
    private const int MaxBookmarks = 1 << 17;

    /// <summary>Beyond this many, the shortest run of read reports counts as unread again.</summary>
    private const int MaxReadRanges = 256;

    public SessionNumbers Numbers = new()
    {
        Session = session,
        NextIncoming = 1,
        NextOutgoing = 1,
        FirstCarried = 1,
    };
    public NativeList<Bookmark> Bookmarks;

    /// <summary>Reports up to this one were made while the session belonged to another firm.</summary>
    public long WithheldThrough { get; set; }

    /// <summary>The reports that have been read, after the first that has not.</summary>
    public ReportSet ReadAhead { get; } = new();

    /// <summary>What that was at the last reset, which therefore did not renumber them.</summary>
    public ReportSet NotCarried { get; private set; } = new();

    public long UnreadCount => Numbers.Reports - Numbers.Delivered - ReadAhead.Count;

    public long CarriedCount => Numbers.LastCarried - Numbers.FirstCarried + 1 - NotCarried.Count;

    public void MarkRead(ReportRange range)
    {
        ReadAhead.Add(range with { First = Math.Max(range.First, Numbers.Delivered + 1) });
        if (ReadAhead.Ranges is [var first, ..] && first.First == Numbers.Delivered + 1)
        {
            Numbers.Delivered = first.Last;
            ReadAhead.RemoveRangeAt(0);
        }

        if (ReadAhead.Ranges.Count > MaxReadRanges)
            ReadAhead.RemoveRangeAt(ReadAhead.Ranges.Index().MinBy(each => each.Item.Count).Index);
    }

    /// <summary>The numbers are about to start again.</summary>
    public void BeginCarry() => NotCarried = new ReportSet(ReadAhead.Ranges);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ApplySent(uint seqNum, bool isReport, long position)
    {
        if (seqNum > 0)
            Numbers.NextOutgoing = seqNum + 1L;
        if (!isReport)
            return;
        Numbers.Reports++;
        if (Bookmarks.Count == 0 || position - Bookmarks[^1].Position >= Bookmark.Reach)
            AddBookmark(position, seqNum);
    }

    public void Apply(in SessionNumbers numbers)
    {
        Numbers = numbers;
        Bookmarks.RemoveFirst(BookmarkOf(Math.Min(numbers.FirstCarried, numbers.Delivered + 1)));
    }

    /// <summary>The index of the last bookmark at or before a report.</summary>
    public int BookmarkOf(long report)
    {
        int index = 0;
        while (index + 1 < Bookmarks.Count && Bookmarks[index + 1].Report <= report)
            index++;
        return index;
    }

    public void Save(Stream stream)
    {
        stream.Put(Numbers);
        stream.PutAll<Bookmark>(Bookmarks.Items);
        stream.Put(WithheldThrough);
    }

    public void Load(Stream stream, int format)
    {
        Numbers = stream.Take<SessionNumbers>();
        stream.TakeAll(ref Bookmarks);
        WithheldThrough = format == 1 ? 0 : stream.Take<long>();
    }

    public void SaveRanges(Stream stream)
    {
        ReadAhead.Save(stream);
        NotCarried.Save(stream);
    }

    public void LoadRanges(Stream stream)
    {
        ReadAhead.Load(stream);
        NotCarried.Load(stream);
    }

    public void Dispose() => Bookmarks.Dispose();

    private void AddBookmark(long position, long seqNum)
    {
        if (Bookmarks.Count >= MaxBookmarks)
            Bookmarks.RemoveFirst(Math.Min(MaxBookmarks / 2, BookmarkOf(Numbers.Delivered + 1)));
        Bookmarks.Add(new Bookmark(position, Numbers.Reports, seqNum));
    }
}
