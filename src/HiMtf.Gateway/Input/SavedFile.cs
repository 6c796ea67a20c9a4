namespace HiMtf.Gateway.Input;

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
                throw TooLarge(path);
            return read(path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: {WhyUnreadable(path, e)}");
        }
        catch (OutOfMemoryException)
        {
            throw TooLargeForMemory(path);
        }
    }

    public static InputException TooLargeForMemory(string path) =>
        new($"{path}: there is not enough memory for this file; split it, or give the program more");

    /// <summary>A pipe can be read only once, so its content is kept in memory.</summary>
    public static Stream OpenToSeek(string path)
    {
        var file = File.OpenRead(path);
        if (file.CanSeek)
            return file;

        using var reader = new BinaryReader(file);
        var content = new MemoryStream();
        while (reader.ReadBytes(1 << 16) is [_, ..] piece)
        {
            content.Write(piece);
            if (content.Length > MaxBytes)
                throw TooLarge(path);
        }

        content.Position = 0;
        return content;
    }

    private static InputException TooLarge(string path) => new($"{path}: the file is over the limit of 256 MiB");

    private static string WhyUnreadable(string path, Exception fault)
    {
        if (File.Exists(path))
            return fault.Message;
        return Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file";
    }
}
