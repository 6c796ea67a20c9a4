namespace HiMtf.Gateway.Hosting;

internal static partial class ClusterLog
{
    [LoggerMessage(20, LogLevel.Information, "Serving members as the primary")]
    public static partial void Serving(this ILogger log);

    [LoggerMessage(21, LogLevel.Warning, "Not serving members: {Reason}")]
    public static partial void NotServing(this ILogger log, string reason);

    [LoggerMessage(22, LogLevel.Warning, "Stood down and dropped all members: {Reason}")]
    public static partial void StoodDown(this ILogger log, string reason);

    [LoggerMessage(23, LogLevel.Warning, "{Chore} failed, and will be tried again: {Reason}")]
    public static partial void ChoreFailed(this ILogger log, string chore, string reason);

    [LoggerMessage(24, LogLevel.Warning, "Cluster: {Warning}")]
    public static partial void ClusterWarning(this ILogger log, string warning);

    [LoggerMessage(25, LogLevel.Information, "Every NATS replica has caught up")]
    public static partial void ReplicasCaughtUp(this ILogger log);
}
