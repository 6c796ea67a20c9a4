using System.Collections.Concurrent;
using HiMtf.Fix.Wire;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Records;

/// <summary>
/// Carries frames from the core to the journal and on to the sockets, with no lock: a linked list that each of the
/// three walks in turn, and whose buffers the core takes back from behind the last of them.
/// </summary>
internal sealed class FrameQueue
{
    /// <summary>
    /// With this many frames on their way the core takes no more input. One event may still need more.
    /// </summary>
    public const int MaxInFlight = 16;

    private readonly TimeProvider _clock;
    private Node _oldest = new(0);
    private Node _sealed;
    private Node _journalled;
    private volatile Node _published;
    private long _begunUs;

    /// <param name="clock">For the times of each frame.</param>
    public FrameQueue(TimeProvider? clock = null)
    {
        _clock = clock ?? TimeProvider.System;
        _sealed = _oldest;
        _journalled = _oldest;
        _published = _oldest;
    }

    /// <summary>What the socket thread is to do at each <see cref="RecordKind.Cue"/>, in order.</summary>
    public ConcurrentQueue<Action> Cues { get; } = new();

    public long InFlight => _sealed.Number - _published.Number;

    /// <summary>For the journal: the next sealed frame, or null.</summary>
    public Node? ToJournal => _journalled.Next;

    /// <summary>For the sockets: the next sealed frame, which may not be committed yet; or null.</summary>
    public Node? ToPublish => _published.Next;

    /// <summary>For the core: an empty buffer. Spare ones left by a burst are let go.</summary>
    public Node Rent()
    {
        // The journal may still stand on the frame that was published last, but on none before it.
        long spare = _published.Number - _oldest.Number;
        while (spare > MaxInFlight)
        {
            _oldest = _oldest.Next!;
            spare--;
        }

        if (spare == 0)
            return new Node(Frame.MaxLength);

        var node = _oldest;
        _oldest = node.Next!;
        node.Next = null;

        // The node that the list started with has no buffer.
        return node.Buffer.Length > 0 ? node : Rent();
    }

    /// <summary>For the core: it starts on the events of the next frame.</summary>
    public void NoteBegun() => _begunUs = _clock.NowUs();

    public void Add(Node node)
    {
        node.BegunUs = _begunUs;
        node.SealedUs = _clock.NowUs();
        node.Number = _sealed.Number + 1;
        _sealed.Next = node;
        _sealed = node;
    }

    public void MarkJournalled(Node node) => _journalled = node;

    public void MarkPublished(Node node) => _published = node;

    internal sealed class Node(int capacity)
    {
        public volatile Node? Next;

        public byte[] Buffer { get; } = GC.AllocateUninitializedArray<byte>(capacity, pinned: true);

        public int Length { get; set; }

        public long Number { get; set; }

        /// <summary>When the core began its batch, and when it had filled it.</summary>
        public long BegunUs { get; set; }

        public long SealedUs { get; set; }

        public Frame Frame => new(Buffer.AsSpan(0, Length));
    }
}
