using HiMtf.Journal.Storage;

namespace HiMtf.Gateway.Admin;

/// <summary>An archive runs by itself, often unattended. So it leaves word for the venue if it fails.</summary>
internal static class ArchiveFailure
{
    private const string FileName = "archive-failed";

    /// <returns>Null if the last run succeeded.</returns>
    public static string? Read(DiskFolder folder)
    {
        string? cause = null;
        if (File.Exists(folder.PathOf(FileName)))
            Try(() => cause = File.ReadAllText(folder.PathOf(FileName)));
        return cause;
    }

    public static void Note(DiskFolder folder, string cause) =>
        Try(() => File.WriteAllText(folder.PathOf(FileName), cause));

    public static void Clear(DiskFolder folder) => Try(() => folder.Delete(FileName));

    private static void Try(Action action)
    {
        try
        {
            action();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The command's own exit code and message stand.
        }
    }
}
