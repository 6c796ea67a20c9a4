using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Csv;

/// <summary>Reads a file that a person has saved, and names the cause if it cannot.</summary>
internal static class SavedFile
{
    public const int MaxBytes = 256 << 20;

    public static string ReadText(string path) => Read(path, File.ReadAllText);

    public static T Read<T>(string path, Func<string, T> read)
    {
        try
        {
            if (new FileInfo(path).Length > MaxBytes)
                throw new InputException($"{path}: the file is over the limit of 256 MiB");
            return read(path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: {WhyUnreadable(path, e)}");
        }
    }

    private static string WhyUnreadable(string path, Exception fault)
    {
        if (File.Exists(path))
            return fault.Message;
        return Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file";
    }
}
