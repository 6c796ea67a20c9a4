using HiMtf.Engine.Connections;
using HiMtf.Engine.Inbound;
using HiMtf.Engine.Ring;
using HiMtf.Engine.Transport;
using HiMtf.Fix;

namespace HiMtf.Engine.Pipeline;

/// <summary>Takes new connections off the listening socket, and bounds those that have not logged on.</summary>
internal sealed class Acceptor(
    INetwork network,
    EventRing ring,
    ConnectionScheduler scheduler,
    LogonGate gate,
    int maxPending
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
            if (IsClosed)
            {
                link.Dispose();
                continue;
            }

            if (scheduler.All.Count - scheduler.SessionCount >= maxPending)
                MakeRoom();
            scheduler.Add(new PendingConnection(link, new Inbox(link, _scratch), gate, ring, scheduler));
        }

        return accepted > 0;
    }

    // The oldest from the busiest address gives way, or one stranger's idle connections could keep every member out.
    private void MakeRoom()
    {
        var pending = scheduler.All.Where(connection => connection is PendingConnection { IsFinished: false }).ToList();
        if (pending.Count < maxPending)
            return;
        var byAddress = pending.GroupBy(connection => connection.Link.Peer.Address);
        var oldest = byAddress.MaxBy(group => group.Count())!.First();
        oldest.LogOut($"more than {maxPending} connections have not logged on");
        oldest.OnTimer();
    }
}
