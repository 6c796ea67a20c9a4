using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>
/// A file that says how far the journal has reached. Without it, a journal that has lost its end would look whole. Its
/// name is durable, and changes seldom. Its content follows each commit, and is never synced.
/// </summary>
/// <param name="SegmentStart">This segment exists.</param>
/// <param name="End">The journal's batches reach at least this far.</param>
internal sealed partial record NewestMarker(long SegmentStart, long End)
{
    /// <summary>The content: a position, and its complement, by which a torn write is known.</summary>
    public const int Length = 2 * sizeof(long);

    /// <summary>All before this was committed. It may lag behind the journal.</summary>
    public long Committed { get; private init; } = End;

    public string Name => string.Create(CultureInfo.InvariantCulture, $"newest-{SegmentStart:D18}-{End:D18}");

    /// <summary>A marker inside a segment follows a sync. One at a segment's start need not.</summary>
    public long SyncedTo => End > SegmentStart ? End : 0;

    /// <summary>A crash can leave two, of which the later counts. Null if there is none, as in format 1.</summary>
    public static NewestMarker? Read(IFolder folder)
    {
        if (NamesIn(folder).Max(StringComparer.Ordinal) is not { } name)
            return null;
        var numbers = Pattern().Match(name).Groups;
        long segmentStart = long.Parse(numbers[1].ValueSpan, CultureInfo.InvariantCulture);
        long end = long.Parse(numbers[2].ValueSpan, CultureInfo.InvariantCulture);
        return new NewestMarker(segmentStart, end) { Committed = Math.Max(end, ReadCommitted(folder, name)) };
    }

    public static void WriteCommitted(IFile file, long position) =>
        file.Write(MemoryMarshal.AsBytes<long>([position, ~position]), 0);

    /// <summary>For one who sets the folder's journal aside on purpose.</summary>
    public static void Remove(IFolder folder) => NamesIn(folder).ForEach(folder.Delete);

    /// <summary>Puts this in place of any other. It is durable after the folder's next sync.</summary>
    public void Write(IFolder folder)
    {
        string name = Name;
        using (var file = folder.OpenToWrite(name))
            file.Truncate(0);
        foreach (string other in NamesIn(folder).Where(other => other != name))
            folder.Delete(other);
    }

    private static long ReadCommitted(IFolder folder, string name)
    {
        try
        {
            using var file = folder.OpenToRead(name);
            Span<long> content = [0, 0];
            file.Read(MemoryMarshal.AsBytes(content), 0);
            return content[0] == ~content[1] ? content[0] : 0;
        }
        catch (FileNotFoundException)
        {
            // A running venue has just begun another segment.
            return 0;
        }
    }

    private static List<string> NamesIn(IFolder folder) => [.. folder.List().Where(name => Pattern().IsMatch(name))];

    [GeneratedRegex("^newest-([0-9]{18})-([0-9]{18})$")]
    private static partial Regex Pattern();
}
