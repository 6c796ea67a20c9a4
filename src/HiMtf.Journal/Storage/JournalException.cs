namespace HiMtf.Journal.Storage;

/// <summary>The data folder cannot be used as it is. The message is for the operator.</summary>
internal sealed class JournalException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The file is not damaged: a later release wrote it.</summary>
    public bool IsLaterFormat { get; init; }

    public static JournalException Damaged(string path, long offset, string what) =>
        new($"{path} is damaged at offset {offset}: {what}.");
}
