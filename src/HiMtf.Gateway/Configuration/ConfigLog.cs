using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Configuration;

/// <summary>What a start and a reload log of the configuration.</summary>
internal static partial class ConfigLog
{
    private const int MaxChangesLogged = 50;

    public static void Read(this ILogger log, Setup setup)
    {
        if (setup.Refusal is not null)
            return;
        var rulebook = setup.Venue.Rulebook;
        string source = setup.Settings.Folder().Description;
        log.ConfigRead(source, rulebook.Listings.Length, rulebook.Members.Length);
        foreach (string warning in setup.Warnings)
            log.ConfigWarning(warning);
    }

    public static void Changed(this ILogger log, IReadOnlyList<ValueChange> changes)
    {
        foreach (var change in changes.Take(MaxChangesLogged))
            log.ConfigChanged(change);
        if (changes.Count > MaxChangesLogged)
            log.MoreChanged(changes.Count - MaxChangesLogged);
    }

    [LoggerMessage(41, LogLevel.Warning, "Configuration: {Warning}")]
    public static partial void ConfigWarning(this ILogger log, string warning);

    [LoggerMessage(44, LogLevel.Warning, "Waits for a restart: {Change}")]
    public static partial void AwaitsRestart(this ILogger log, ValueChange change);

    [LoggerMessage(40, LogLevel.Information, "Read {Source}: {Instruments} instruments and {Sessions} sessions")]
    private static partial void ConfigRead(this ILogger log, string source, int instruments, int sessions);

    [LoggerMessage(42, LogLevel.Information, "Changed {Change}")]
    private static partial void ConfigChanged(this ILogger log, ValueChange change);

    [LoggerMessage(43, LogLevel.Information, "Changed {Count} more values")]
    private static partial void MoreChanged(this ILogger log, int count);
}
