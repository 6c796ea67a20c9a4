using System.Net;
using Microsoft.Extensions.Logging;

namespace HiMtf.Engine.Platform;

/// <summary>What the engine logs. No order or report is among it: those are in the journal.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "{Session} logged on from {Peer}")]
    public static partial void LoggedOn(this ILogger log, string session, IPEndPoint peer);

    [LoggerMessage(2, LogLevel.Information, "{Session} disconnected: {Reason}")]
    public static partial void Disconnected(this ILogger log, string session, string reason);

    [LoggerMessage(3, LogLevel.Warning, "Refused {Peer} (SenderCompID '{Session}'): {Reason}")]
    public static partial void Refused(this ILogger log, IPEndPoint peer, string session, string reason);

    [LoggerMessage(
        4,
        LogLevel.Warning,
        "{Session} sent a garbled message, which was ignored; check its BodyLength(9) and CheckSum(10)"
    )]
    public static partial void Garbled(this ILogger log, string session);

    [LoggerMessage(
        5,
        LogLevel.Warning,
        "{Session} was sent gap fills for reports whose journal segments have been archived"
    )]
    public static partial void ArchivedReportsSkipped(this ILogger log, string session);

    [LoggerMessage(
        6,
        LogLevel.Warning,
        "Dropped {Bytes} bytes at the end of the journal: a write that was cut short and never acknowledged"
    )]
    public static partial void TornTailDropped(this ILogger log, long bytes);

    [LoggerMessage(7, LogLevel.Warning, "The warm-up failed, so the first orders will be slower: {Reason}")]
    public static partial void WarmUpFailed(this ILogger log, string reason);

    [LoggerMessage(8, LogLevel.Error, "A snapshot failed, so a restart will take longer: {Reason}")]
    public static partial void SnapshotFailed(this ILogger log, string reason);

    [LoggerMessage(
        9,
        LogLevel.Warning,
        "The market clock is ahead of real time: it goes on from {MarketTime:s}, where the journal ends. "
            + "For real time, use a new data folder"
    )]
    public static partial void ClockHeldAhead(this ILogger log, DateTime marketTime);

    [LoggerMessage(
        31,
        LogLevel.Warning,
        "--market-time {Asked:s} is not used, as the market clock never goes back. It goes on from {MarketTime:s}, "
            + "where the journal ends. To start afresh, name a new folder with --data"
    )]
    public static partial void MarketTimeIsPast(this ILogger log, DateTime asked, DateTime marketTime);

    [LoggerMessage(32, LogLevel.Warning, "On hold: logons are refused, and nothing falls due, until POST /api/open")]
    public static partial void OnHold(this ILogger log);

    [LoggerMessage(30, LogLevel.Warning, "Alert ({Topic}): {Text}")]
    public static partial void Alerted(this ILogger log, string topic, string text);
}
