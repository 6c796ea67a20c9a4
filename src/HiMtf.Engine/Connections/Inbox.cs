using System.Buffers;
using System.IO.Pipelines;
using HiMtf.Engine.Platform;
using HiMtf.Fix;

namespace HiMtf.Engine.Connections;

/// <summary>Takes whole frames from an <see cref="Inbox"/>.</summary>
internal interface IFrameHandler
{
    /// <returns>False to leave the frame where it is, for a later turn.</returns>
    bool OnFrame(FrameStatus status, ReadOnlySpan<byte> frame);
}

/// <summary>One connection's unread bytes, in a Pipe that is filled and drained by the same thread.</summary>
/// <param name="link">The member's byte stream.</param>
/// <param name="scratch">Room for one frame. All the inboxes of a thread can share it.</param>
internal sealed class Inbox(ILink link, byte[] scratch) : IDisposable
{
    private const int SegmentLength = 64 * 1024;
    private const int MinReadLength = 4096;

    // The Pipe needs no pause threshold: the socket is read only when no whole frame is waiting, and a frame has a
    // limit.
    private static readonly PipeOptions _options = new(
        readerScheduler: PipeScheduler.Inline,
        writerScheduler: PipeScheduler.Inline,
        pauseWriterThreshold: 0,
        minimumSegmentSize: SegmentLength,
        useSynchronizationContext: false
    );

    private static readonly int[] _copyLengths = [512, FixFramer.MaxFrameLength];

    private readonly Pipe _pipe = new(_options);
    private Memory<byte> _free;
    private int _readAhead;

    /// <summary>The member has closed its side, or the connection has failed.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>A whole frame was left for a later turn.</summary>
    public bool HasBacklog { get; private set; }

    /// <summary><see cref="HasSenderGone"/> has read all that it will.</summary>
    public bool HasReadAheadInFull => _readAhead >= SegmentLength;

    /// <summary>Reads the socket once.</summary>
    /// <returns>The count of bytes.</returns>
    public int Fill(out bool mayHaveMore)
    {
        if (_free.IsEmpty)
            _free = _pipe.Writer.GetMemory(MinReadLength);
        int count = HasEnded ? 0 : link.Receive(_free.Span);
        mayHaveMore = count == _free.Length;
        HasEnded |= count == ILink.Closed;
        if (count <= 0)
            return 0;

        _free = default;
        _pipe.Writer.Advance(count);

        // The flush has completed already, since the Pipe never pauses.
        _ = _pipe.Writer.FlushAsync().Preserve();
        return count;
    }

    /// <summary>Reads past a waiting frame, up to a limit, to see whether the stream has ended.</summary>
    public bool HasSenderGone()
    {
        while (!HasReadAheadInFull)
        {
            int count = Fill(out _);
            if (count == 0)
                break;
            _readAhead += count;
        }

        return HasEnded;
    }

    public void Drain(IFrameHandler handler)
    {
        HasBacklog = false;
        if (!_pipe.Reader.TryRead(out var result))
            return;

        var rest = result.Buffer;
        while (!rest.IsEmpty && !HasBacklog)
        {
            int consumed = Drain(rest.FirstSpan, handler);
            if (consumed == 0 && !HasBacklog && !rest.IsSingleSegment)
                consumed = DrainAcrossSegments(rest, handler);
            if (consumed == 0)
                break;
            rest = rest.Slice(consumed);
        }

        _pipe.Reader.AdvanceTo(rest.Start, HasBacklog ? rest.Start : rest.End);
    }

    public void Dispose()
    {
        _pipe.Reader.Complete();
        _pipe.Writer.Complete();
    }

    private int Drain(ReadOnlySpan<byte> bytes, IFrameHandler handler)
    {
        int consumed = 0;
        while (consumed < bytes.Length)
        {
            var status = FixFramer.Next(bytes[consumed..], out int length);
            if (status == FrameStatus.Incomplete)
                break;

            // Nothing after an oversized frame will be read.
            if (status == FrameStatus.Oversized)
                length = bytes.Length - consumed;
            HasBacklog = !handler.OnFrame(status, bytes.Slice(consumed, length));
            if (HasBacklog)
                break;
            consumed += length;
        }

        return consumed;
    }

    // The parser wants one span. Most frames are short, so a short copy is tried first.
    private int DrainAcrossSegments(ReadOnlySequence<byte> bytes, IFrameHandler handler)
    {
        foreach (int limit in _copyLengths)
        {
            var part = bytes.Slice(0, Math.Min(limit, bytes.Length));
            part.CopyTo(scratch);
            int consumed = Drain(scratch.AsSpan(0, (int)part.Length), handler);
            if (consumed > 0 || HasBacklog)
                return consumed;
        }

        return 0;
    }
}
