using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Csv;

/// <summary>Reads a text file in whichever encoding an editor or a spreadsheet saved it.</summary>
internal static partial class SavedText
{
    public const int MaxBytes = 256 << 20;

    private const int ForeignWordBytes = 4;

    private static readonly Encoding _windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static string ReadFile(string path) => Decode(ReadBytes(path), path);

    public static byte[] ReadBytes(string path)
    {
        try
        {
            if (new FileInfo(path).Length > MaxBytes)
                throw new InputException($"{path}: the file is over the limit of 256 MiB");
            return File.ReadAllBytes(path);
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

    public static string Decode(byte[] bytes, string path)
    {
        if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new InputException(
                $"{path}: this is an .xls workbook, or has a password; save it as .xlsx, with none"
            );
        if (Workbook.IsZip(bytes))
            throw new InputException($"{path}: this is a workbook or an archive, not text");

        // Without a byte-order mark, UTF-16 shows in the zero half of each Latin letter.
        string text = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes),
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true).GetString(bytes),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            _ when Utf8.IsValid(bytes) => Encoding.UTF8.GetString(bytes),
            _ => DecodeWestern(bytes, path),
        };

        if (text.IndexOf('\uFFFE', StringComparison.Ordinal) is >= 0 and var at)
        {
            int line = text.AsSpan(0, at).Count('\n') + 1;
            throw new InputException($"{path}, line {line}: U+FFFE is not a character of any text; delete it")
            {
                IsAboutContent = true,
            };
        }

        // Old tools end a file with Ctrl-Z, and files that were joined keep a mark in the middle.
        return text.TrimEnd('\u001A', '\0').Replace("\uFEFF", "", StringComparison.Ordinal).Normalize();
    }

    // Windows-1252, or UTF-8 into which an editor has put some. Each run of bytes beyond ASCII is judged by itself.
    private static string DecodeWestern(byte[] bytes, string path)
    {
        string raw = Encoding.Latin1.GetString(bytes);
        bool showsUtf8 = WesternUtf8().IsMatch(raw);
        return BeyondAscii().Replace(raw, DecodeRun);

        string DecodeRun(Match match)
        {
            var run = bytes.AsSpan(match.Index, match.Length);
            if (showsUtf8 && Utf8.IsValid(run))
                return Encoding.UTF8.GetString(run);

            // Western words have an accent here and there. A whole word of them is another script's code page.
            bool isForeignWord = run.Length >= ForeignWordBytes && run.ContainsAnyInRange((byte)0xC0, (byte)0xFF);
            if (!isForeignWord)
                return _windows1252.GetString(run);

            int line = bytes.AsSpan(0, match.Index).Count((byte)'\n') + 1;
            throw new InputException(
                $"{path}, line {line}: the text is neither UTF-8 nor Windows-1252; save the file as UTF-8"
            );
        }
    }

    [GeneratedRegex(@"[\x80-\xFF]+")]
    private static partial Regex BeyondAscii();

    // The bytes of a mark, an accented letter, or a sign such as the euro. As Windows-1252 they would spell nothing.
    [GeneratedRegex(@"\xEF\xBB\xBF|[\xC2\xC3][\x80-\xBF]|\xE2[\x80-\x82][\x80-\xBF]")]
    private static partial Regex WesternUtf8();
}
