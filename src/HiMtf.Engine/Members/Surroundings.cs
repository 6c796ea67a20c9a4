using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace HiMtf.Engine;

/// <summary>What all connections share. It belongs to the socket thread.</summary>
internal sealed class Surroundings(VenueOptions options, EventRing ring, IFolder folder, Action wake)
{
    private AlertRaiser? _alerts;

    public AlertRaiser Alerts => LazyInitializer.EnsureInitialized(ref _alerts, () => new AlertRaiser(options, Record));

    public VenueOptions Options => options;

    public EventRing Ring => ring;

    public IFolder Folder => folder;

    public ILogger Log => options.Log;

    public Action<Action> Background => options.Background;

    /// <summary>Any thread may call it, to have the socket thread look again.</summary>
    public Action Wake => wake;

    public IApplication Application { get; } = options.Application ?? new MarketApplication(options.IdPrefix);

    public MemberParser Parser => field ??= new MemberParser(Ports);

    public MessageEncoder Encoder { get; } = new(options.IdPrefix);

    public byte[] Scratch { get; } = new byte[FixFramer.MaxFrameLength];

    public Ports Ports { get; } = new(options.CompId);

    /// <summary>The connections with something to send.</summary>
    public List<Connection> Sending { get; } = new(1024);

    /// <summary>The sessions that wait for the core or for their budget, and are looked at in every poll.</summary>
    public List<Connection> Waiting { get; } = new(1024);

    /// <summary>When the connections' timers are next looked at, by uptime. Zero has that done at once.</summary>
    public long NextTendUs { get; set; }

    public ConcurrentQueue<Action> Posted { get; } = new();

    /// <summary>Has the socket thread do something. The ring will have room for one group. Any thread may call it.</summary>
    public void Post(Action action)
    {
        Posted.Enqueue(action);
        wake();
    }

    private void Record(string topic, string text) => Post(() => ring.Claim(core => core.Alert(topic, text)));
}
