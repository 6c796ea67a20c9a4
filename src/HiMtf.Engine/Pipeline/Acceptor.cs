using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Fix;

namespace HiMtf.Engine.Pipeline;

/// <summary>Takes new connections off the listening socket, and bounds their number.</summary>
internal sealed class Acceptor(
    INetwork network,
    EventRing ring,
    ConnectionScheduler scheduler,
    LogonGate gate,
    int maxPending,
    int maxConnections
)
{
    private const int MaxAcceptsPerPoll = 4;

    private readonly byte[] _scratch = new byte[FixFramer.MaxFrameLength];

    /// <summary>The venue is stopping, so new connections are closed at once.</summary>
    public bool IsClosed { get; set; }

    /// <returns>Whether there were any.</returns>
    public bool Accept()
    {
        int accepted = 0;
        while (accepted < MaxAcceptsPerPoll && network.Accept() is { } link)
        {
            accepted++;
            if (IsClosed || !TryMakeRoom(link))
            {
                link.Dispose();
                continue;
            }

            scheduler.Add(new PendingConnection(link, new Inbox(link, _scratch), gate, ring, scheduler));
        }

        return accepted > 0;
    }

    // The oldest from the busiest address gives way, or one stranger's idle connections could keep every member out.
    private bool TryMakeRoom(ILink link)
    {
        if (scheduler.All.Count - scheduler.SessionCount < maxPending && scheduler.All.Count < maxConnections)
            return true;
        var pending = scheduler.All.Where(connection => connection is PendingConnection { IsFinished: false }).ToList();
        int sessions = scheduler.All.Count(connection => connection is SessionConnection { IsFinished: false });
        int mostPending = Math.Min(maxPending, maxConnections - sessions);
        if (pending.Count < mostPending)
            return true;
        if (pending.Count == 0)
        {
            gate.LogRefusal(link, $"{sessions} sessions are all that the limit on open files allows; raise ulimit -n");
            return false;
        }

        var byAddress = pending.GroupBy(connection => connection.Link.Peer.Address);
        var oldest = byAddress.MaxBy(group => group.Count())!.First();
        oldest.LogOut($"more than {mostPending} connections have not logged on");
        oldest.OnTimer();
        return true;
    }
}
