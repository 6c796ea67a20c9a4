using System.Text;

namespace HiMtf.Gateway;

/// <summary>Reads a text file in whichever encoding an editor or a spreadsheet saved it.</summary>
internal static class SavedText
{
    public const int MaxBytes = 256 << 20;

    private static readonly Encoding _windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static string ReadFile(string path)
    {
        try
        {
            return new FileInfo(path).Length <= MaxBytes ? Decode(File.ReadAllBytes(path), path) : throw new InputException($"{path}: the file is over the limit of 256 MiB");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: {(File.Exists(path) ? e.Message : "there is no such file")}");
        }
    }

    private static string Decode(byte[] bytes, string path)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new InputException($"{path}: this is a workbook or an archive, not text; save it as CSV");

        // A byte-order mark overrides this guess. Without one, UTF-16 shows in the zero half of each Latin letter.
        var encoding = bytes is [not 0, 0, ..] ? Encoding.Unicode
            : bytes is [0, not 0, ..] ? Encoding.BigEndianUnicode
            : System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8
            : _windows1252;
        using var reader = new StreamReader(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true);

        // Old tools end a file with Ctrl-Z, and files that were joined keep a mark in the middle.
        return reader.ReadToEnd().TrimEnd('\u001A', '\0').Replace("\uFEFF", "", StringComparison.Ordinal).Normalize();
    }
}
