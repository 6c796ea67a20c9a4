using System.Buffers;
using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>Reads committed frames by position, across segments, in a fixed amount of memory.</summary>
internal sealed class JournalReader(IFolder folder) : IDisposable
{
    private byte[]? _buffer;
    private SegmentReader? _segment;

    /// <summary>
    /// A sealed segment can end in padding. If the next one is gone, that is where the journal has a gap. Only one who
    /// reports gaps may take it so, since data that has been zeroed looks the same.
    /// </summary>
    public bool TakesPaddingAsGap { get; init; }

    /// <summary>Reads the frame at a position. It is good until the next call.</summary>
    /// <returns>False if the segment that held it has been archived.</returns>
    public bool TryRead(long position, out Frame frame)
    {
        frame = default;
        if (Covers(position) && _segment!.TryRead(position, out frame))
            return true;

        // The frame is in another segment, or has been written since this one was opened.
        _segment?.Dispose();
        _buffer ??= ArrayPool<byte>.Shared.Rent(SegmentReader.BufferLength);
        long start = NumberedFiles.Segments.PositionsIn(folder).LastOrDefault(start => start <= position, -1);
        _segment = start < 0 ? null : new SegmentReader(folder, start, _buffer);
        if (!Covers(position))
            return false;
        if (_segment!.TryRead(position, out frame))
            return true;
        bool isGap = TakesPaddingAsGap && _segment.HasHeader && _segment.EndOfData(position) == position;
        return isGap ? false : throw Damaged(position, "the frame fails its check");
    }

    public Frame Read(long position) => TryRead(position, out var frame) ? frame : throw Missing(position);

    public JournalException Missing(long position) =>
        new($"No segment in {folder.PathOf("")} holds position {position}.");

    /// <summary>Where a frame lies, for a message. It must be the one last read.</summary>
    public JournalException Damaged(long position, string what) =>
        JournalException.Damaged(_segment!.Path, _segment.OffsetOf(position), what);

    public string Locate(long position) => $"{_segment!.Path} at offset {_segment.OffsetOf(position)}";

    public void Dispose()
    {
        _segment?.Dispose();
        if (_buffer is not null)
            ArrayPool<byte>.Shared.Return(_buffer);
        _segment = null;
        _buffer = null;
    }

    private bool Covers(long position) => _segment is not null && position >= _segment.Start && position < _segment.End;
}
