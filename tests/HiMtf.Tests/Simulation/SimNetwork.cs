using System.Net;
using System.Runtime.InteropServices;
using HiMtf.Engine.Platform;

namespace HiMtf.Tests;

/// <summary>Connections in memory. Given a random source, it splits reads and cuts writes short.</summary>
internal sealed class SimNetwork(Random random = null) : INetwork
{
    private readonly Queue<SimLink> _arriving = [];
    private readonly List<SimLink> _links = [];

    public SimLink Connect(string address = "127.0.0.1")
    {
        var link = new SimLink(random, new IPEndPoint(IPAddress.Parse(address), 40_000));
        _arriving.Enqueue(link);
        _links.Add(link);
        return link;
    }

    public bool IsQuiet => _arriving.Count == 0 && !_links.Any(link => link.IsReadable);

    public int UnreadBytes => _links.Sum(link => link.UnreadBytes);

    public bool Poll(int timeoutMs)
    {
        _links.RemoveAll(link => link.IsClosedByVenue);
        _links.FindAll(link => link.IsReadable).ForEach(link => link.OnReadable());
        return _arriving.Count > 0;
    }

    public ILink Accept() => _arriving.TryDequeue(out var link) ? link : null;

    public void Wake() { }

    public void Dispose() => _links.ForEach(link => link.Dispose());
}

internal sealed class SimLink(Random random, IPEndPoint peer) : ILink
{
    private readonly List<byte> _toVenue = [];
    private readonly List<byte> _toMember = [];
    private bool _isClosedByMember;
    private bool _isHalfClosed;
    private bool _hasCrashed;
    private bool _hasToldOfClose;
    private bool _hasEndedSending;

    public IPEndPoint Peer => peer;

    public Action OnReadable { get; private set; }

    /// <summary>How much the network holds for a member that does not read.</summary>
    public int Capacity { get; set; } = 1 << 20;

    /// <summary>What the venue has written and the member has not read.</summary>
    public int BytesToMember => _toMember.Count;

    public bool WasReset => _hasCrashed || (_isClosedByMember && _toMember.Count > 0);

    public bool IsPaused { get; private set; }

    /// <summary>What the member has written and the venue has not read.</summary>
    public int UnreadBytes => _toVenue.Count;

    /// <summary>How often the venue has tried to read it.</summary>
    public int Reads { get; private set; }

    public bool IsClosedByVenue { get; private set; }

    /// <summary>As the member sees it.</summary>
    public bool HasEnded => (IsClosedByVenue || _hasEndedSending) && _toMember.Count == 0;

    public bool IsReadable =>
        OnReadable is not null
        && !IsPaused
        && !IsClosedByVenue
        && (_toVenue.Count > 0 || (HasMemberEnded && !_hasToldOfClose));

    private bool HasMemberEnded => _isClosedByMember || _isHalfClosed;

    public void Write(ReadOnlySpan<byte> bytes) => _toVenue.AddRange(bytes);

    public byte[] Read(int most = int.MaxValue)
    {
        byte[] bytes = [.. _toMember.Take(most)];
        _toMember.RemoveRange(0, bytes.Length);
        return bytes;
    }

    /// <summary>The member's side goes away, with the last of what it wrote.</summary>
    public void Drop(int lostBytes = 0)
    {
        _isClosedByMember = true;
        _toVenue.RemoveRange(Math.Max(0, _toVenue.Count - lostBytes), Math.Min(lostBytes, _toVenue.Count));
    }

    /// <summary>The member ends its sending, and may read on.</summary>
    public void CloseHalf() => _isHalfClosed = true;

    /// <summary>The line fails, so the venue cannot take it for a close in good order.</summary>
    public void Break(int lostBytes = 0)
    {
        _hasCrashed = true;
        Drop(lostBytes);
    }

    void ILink.Watch(Action onReadable) => OnReadable = onReadable;

    void ILink.SetPaused(bool isPaused) => IsPaused = isPaused;

    int ILink.Receive(Span<byte> buffer)
    {
        Reads++;
        if (_toVenue.Count == 0)
            return (_hasToldOfClose = HasMemberEnded) ? ILink.Closed : 0;
        int count = Some(Math.Min(buffer.Length, _toVenue.Count));
        CollectionsMarshal.AsSpan(_toVenue)[..count].CopyTo(buffer);
        _toVenue.RemoveRange(0, count);
        return count;
    }

    int ILink.Send(ReadOnlySpan<byte> bytes)
    {
        if (_isClosedByMember && _toMember.Count > 0)
            return ILink.Closed;
        int count = Some(Math.Min(bytes.Length, Capacity - _toMember.Count));
        _toMember.AddRange(bytes[..count]);
        return count;
    }

    void ILink.EndSending() => _hasEndedSending = true;

    public void Dispose() => IsClosedByVenue = true;

    private int Some(int count) => count > 1 && random?.Next(3) == 0 ? random.Next(1, count) : count;
}
