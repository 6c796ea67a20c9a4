using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>
/// Fills the cache with zeros ahead of a segment's frames, so that a write which is not synced is a copy in memory.
/// Each step takes a few microseconds, and so fits between two orders. A thread of its own would take a busy core for
/// longer.
/// </summary>
/// <param name="limit">The offset near which the segment will end.</param>
internal sealed class PagesAhead(IFile file, long limit)
{
    private const int MaxBytes = 1 << 20;

    private static readonly byte[] _page = new byte[4096];

    private long _writtenTo;
    private long _expectedTo;
    private bool _hasFailed;

    public void Step(long framesEnd)
    {
        if (_expectedTo < _writtenTo)
        {
            file.ExpectWrites(framesEnd, _writtenTo);
            _expectedTo = _writtenTo;
        }
        else if (_writtenTo < Math.Min(framesEnd + MaxBytes, limit) && !_hasFailed)
        {
            WritePage(Math.Max(_writtenTo, framesEnd));
        }
    }

    private void WritePage(long from)
    {
        try
        {
            var zeros = _page.AsSpan((int)(from % _page.Length));
            file.Write(zeros, from);
            _writtenTo = from + zeros.Length;
        }
        catch (IOException)
        {
            // If the cause is still there when a frame needs the room, the journal meets it and names it.
            _hasFailed = true;
        }
    }
}
