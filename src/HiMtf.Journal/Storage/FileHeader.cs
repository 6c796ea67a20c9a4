using System.Buffers.Binary;
using System.IO.Hashing;

namespace HiMtf.Journal;

/// <summary>The start of a segment or snapshot: "HIMTF", a letter for the kind, the format's version, a position and a CRC.</summary>
internal static class FileHeader
{
    public const int Length = 20;
    public const ushort FormatVersion = 1;

    public static void Write(IFile file, char kind, long position) => file.Write(Compose(kind, FormatVersion, position), 0);

    /// <summary>False if the header is not whole, or belongs to another file.</summary>
    public static bool Matches(IFile file, string path, char kind, long position)
    {
        Span<byte> header = stackalloc byte[Length];
        if (file.Read(header, 0) < Length)
            return false;
        ushort version = BinaryPrimitives.ReadUInt16LittleEndian(header[6..]);
        if (!header.SequenceEqual(Compose(kind, version, position)))
            return false;
        return version == FormatVersion ? true
            : throw new JournalException($"{path} is in format {version}, and this release reads format {FormatVersion}. Use the release that wrote it, or a later one.");
    }

    private static byte[] Compose(char kind, ushort version, long position)
    {
        byte[] header = [.. "HIMTF"u8, (byte)kind, .. new byte[Length - 6]];
        BinaryPrimitives.WriteUInt16LittleEndian(header.AsSpan(6), version);
        BinaryPrimitives.WriteInt64LittleEndian(header.AsSpan(8), position);
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(16), Crc32.HashToUInt32(header.AsSpan(0, 16)));
        return header;
    }
}
