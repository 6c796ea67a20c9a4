using HiMtf.Engine.Platform;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace HiMtf.Engine.Connections;

/// <summary>What is fixed for the life of the process.</summary>
internal sealed record VenueOptions
{
    public string CompId { get; init; } = "HIMTF";

    public string IdPrefix { get; init; } = "";

    /// <inheritdoc cref="Records.VenueIdentity.ConfigFolder"/>
    public string? ConfigFolder { get; init; }

    /// <summary>Where the market clock starts; null for the real time.</summary>
    public long? MarketStartUs { get; init; }

    /// <summary>The most messages that share one journal write.</summary>
    public int BatchSize { get; init; } = 512;

    public int LogonTimeoutMs { get; init; } = 5_000;

    public int SlowReaderTimeoutMs { get; init; } = 10_000;

    public int MaxPendingConnections { get; init; } = 1_024;

    /// <summary>With those that have logged on. More could take the descriptors that the journal needs.</summary>
    public int MaxConnections { get; init; } = int.MaxValue;

    /// <inheritdoc cref="SessionContexts.IsOnHold"/>
    public bool StartsOnHold { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public ILogger Log { get; init; } = NullLogger.Instance;
    public RefusedLogons RefusedLogons { get; init; } = new();

    /// <summary>Runs the reading of resends, which would stall the order path.</summary>
    public Action<Action> Background { get; init; } = BackgroundWorker.Replays.Run;

    /// <summary>
    /// Likewise for passwords. They have a queue of their own, so that a stranger's guesses delay no resend.
    /// </summary>
    public Action<Action> Hashing { get; init; } = BackgroundWorker.Passwords.Run;

    /// <summary>Likewise for previews on a copy of the market. They take turns, as each needs its memory.</summary>
    public Action<Action> Rehearsing { get; init; } = BackgroundWorker.Rehearsals.Run;
}
