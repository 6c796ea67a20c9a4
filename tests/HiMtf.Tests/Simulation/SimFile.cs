using System.Runtime.InteropServices;

namespace HiMtf.Tests;

/// <summary>A file of a <see cref="SimDisk"/>: what the cache holds, what the device holds, and what waits.</summary>
internal sealed class SimFile
{
    private readonly List<byte> _stored = [];
    private readonly List<(int From, int To)> _waiting = [];

    public List<byte> Cached { get; } = [];

    public int FailedSyncs { get; private set; }

    private Span<byte> CachedBytes => CollectionsMarshal.AsSpan(Cached);

    public int Read(Span<byte> buffer, long offset)
    {
        int from = (int)Math.Min(offset, Cached.Count);
        int count = Math.Min(buffer.Length, Cached.Count - from);
        CachedBytes.Slice(from, count).CopyTo(buffer);
        return count;
    }

    public void Write(ReadOnlySpan<byte> bytes, int offset)
    {
        int end = offset + bytes.Length;
        Resize(Cached, Math.Max(Cached.Count, end));
        bytes.CopyTo(CachedBytes[offset..]);

        bool touchesLast = _waiting.Count > 0 && offset <= _waiting[^1].To && end >= _waiting[^1].From;
        if (touchesLast)
            _waiting[^1] = (Math.Min(offset, _waiting[^1].From), Math.Max(end, _waiting[^1].To));
        else
            _waiting.Add((offset, end));
    }

    public void Truncate(int length)
    {
        Resize(Cached, length);
        Resize(_stored, Math.Min(_stored.Count, length));
    }

    public void Store()
    {
        Resize(_stored, Cached.Count);
        StoreWaiting(0, Cached.Count);
        _waiting.Clear();
    }

    public void FailSync()
    {
        _waiting.Clear();
        FailedSyncs++;
    }

    /// <summary>What was waiting is stored up to some point, perhaps with a hole in it.</summary>
    public void LosePower(Random random)
    {
        int first = _waiting.Select(range => range.From).Append(Cached.Count).Min();
        int written = Math.Max(first, CachedBytes.LastIndexOfAnyExcept((byte)0) + 1);
        int kept = random.Next(first, written + 1);
        Resize(_stored, Math.Max(_stored.Count, random.Next(2) == 0 ? kept : Cached.Count));

        int holeFrom = random.Next(first, kept + 1);
        int holeTo = random.Next(2) == 0 ? random.Next(holeFrom, kept + 1) : holeFrom;
        StoreWaiting(first, holeFrom);
        StoreWaiting(holeTo, kept);
        DropCache();
    }

    public void DropCache()
    {
        _waiting.Clear();
        Cached.Clear();
        Cached.AddRange(_stored);
    }

    private static void Resize(List<byte> bytes, int length)
    {
        int before = bytes.Count;
        CollectionsMarshal.SetCount(bytes, length);
        CollectionsMarshal.AsSpan(bytes)[Math.Min(before, length)..].Clear();
    }

    private void StoreWaiting(int from, int to)
    {
        foreach (var range in _waiting)
        {
            int start = Math.Max(from, range.From);
            int end = Math.Min(to, range.To);
            if (start < end)
                CachedBytes[start..end].CopyTo(CollectionsMarshal.AsSpan(_stored)[start..]);
        }
    }
}
