using System.Net;
using HiMtf.Engine.Connections;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Platform;
using HiMtf.Gateway.Configuration;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Hosting;

/// <summary>Puts the settings in the engine's terms.</summary>
internal static class EngineOptions
{
    public static LocalOptions ToLocalOptions(this Settings settings) =>
        new(settings.Data, new IPEndPoint(settings.Listen, settings.Port))
        {
            Durability = settings.Durability,
            Threads = settings.Threads,
            Idle = settings.Idle,
            FirstCore = settings.FirstCore,
            SegmentBytes = (long)settings.SegmentMb << 20,
            TakeSnapshot = stop => SnapshotProcess.Run(settings.Data, stop),
        };

    public static VenueOptions ToVenueOptions(this Settings settings, ILogger log) =>
        new()
        {
            Log = log,
            CompId = settings.CompId,
            IdPrefix = settings.IdPrefix(),
            ConfigFolder = settings.Folder().FullPath,
            MarketStartUs = settings.MarketTime is { } time ? RomeTime.ToUs(time) : null,
            LogonTimeoutMs = settings.LogonTimeoutMs,
            SlowReaderTimeoutMs = settings.SlowReaderTimeoutMs,
            MaxPendingConnections = Math.Min(settings.MaxPendingConnections, Descriptors.ForPendingLogons),
            MaxConnections = Descriptors.ForFix,
        };
}
