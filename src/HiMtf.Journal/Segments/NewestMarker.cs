using System.Globalization;
using System.Text.RegularExpressions;
using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>
/// An empty file whose name says how far the journal has reached. Without it, a journal that has lost its end would
/// look whole. It may lag behind the journal, and is never ahead of it.
/// </summary>
/// <param name="SegmentStart">This segment exists.</param>
/// <param name="End">The journal's batches reach at least this far.</param>
internal sealed partial record NewestMarker(long SegmentStart, long End)
{
    public string Name => string.Create(CultureInfo.InvariantCulture, $"newest-{SegmentStart:D18}-{End:D18}");

    /// <summary>A marker inside a segment follows a sync. One at a segment's start need not.</summary>
    public long SyncedTo => End > SegmentStart ? End : 0;

    /// <summary>A crash can leave two, of which the later counts. Null if there is none, as in format 1.</summary>
    public static NewestMarker? Read(IFolder folder)
    {
        if (NamesIn(folder).Max(StringComparer.Ordinal) is not { } name)
            return null;
        var numbers = Pattern().Match(name).Groups;
        return new NewestMarker(
            long.Parse(numbers[1].ValueSpan, CultureInfo.InvariantCulture),
            long.Parse(numbers[2].ValueSpan, CultureInfo.InvariantCulture)
        );
    }

    /// <summary>For one who sets the folder's journal aside on purpose.</summary>
    public static void Remove(IFolder folder) => NamesIn(folder).ForEach(folder.Delete);

    /// <summary>Puts this in place of any other. It is durable after the folder's next sync.</summary>
    public void Write(IFolder folder)
    {
        string name = Name;
        folder.OpenToWrite(name).Dispose();
        foreach (string other in NamesIn(folder).Where(other => other != name))
            folder.Delete(other);
    }

    private static List<string> NamesIn(IFolder folder) => [.. folder.List().Where(name => Pattern().IsMatch(name))];

    [GeneratedRegex("^newest-([0-9]{18})-([0-9]{18})$")]
    private static partial Regex Pattern();
}
