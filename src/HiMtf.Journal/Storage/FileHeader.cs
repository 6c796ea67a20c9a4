using System.Buffers.Binary;
using System.IO.Hashing;

namespace HiMtf.Journal.Storage;

/// <summary>
/// The start of a segment or snapshot: "HIMTF", a letter for the kind, the format's version, a position and a CRC.
/// </summary>
internal static class FileHeader
{
    public const int Length = 20;

    /// <summary>The format that this release writes. It reads every earlier one too.</summary>
    public const ushort FormatVersion = 3;

    /// <summary>In place of a version, for a header that is not whole or belongs to another file.</summary>
    public const int Invalid = 0;

    private const int VersionAt = 6;
    private const int PositionAt = 8;
    private const int CrcAt = 16;

    public static void Write(IFile file, char kind, long position, int version = FormatVersion) =>
        file.Write(Compose(kind, (ushort)version, position), 0);

    /// <returns>The file's format, or <see cref="Invalid"/>.</returns>
    /// <exception cref="JournalException">A later release wrote the file.</exception>
    public static int ReadVersion(IFile file, string path, char kind, long position)
    {
        Span<byte> header = stackalloc byte[Length];
        if (file.Read(header, 0) < Length)
            return Invalid;
        ushort version = BinaryPrimitives.ReadUInt16LittleEndian(header[VersionAt..]);
        if (!header.SequenceEqual(Compose(kind, version, position)))
            return Invalid;
        if (version > FormatVersion)
        {
            throw new JournalException(
                $"{path} is in format {version}, and this release reads formats up to {FormatVersion}. "
                    + "Use the release that wrote it, or a later one."
            )
            {
                IsLaterFormat = true,
            };
        }

        return version;
    }

    /// <summary>Writes a damaged header anew, in the format to which what is left of it comes closest.</summary>
    public static void Restore(IFile file, char kind, long position)
    {
        byte[] damaged = new byte[Length];
        file.Read(damaged, 0);
        var newestFirst = Enumerable.Range(1, FormatVersion).Reverse();
        var candidates = newestFirst.Select(version => Compose(kind, (ushort)version, position));
        file.Write(candidates.MaxBy(BytesInCommon)!, 0);

        int BytesInCommon(byte[] header) => header.Zip(damaged).Count(pair => pair.First == pair.Second);
    }

    private static byte[] Compose(char kind, ushort version, long position)
    {
        byte[] header = [.. "HIMTF"u8, (byte)kind, .. new byte[Length - VersionAt]];
        BinaryPrimitives.WriteUInt16LittleEndian(header.AsSpan(VersionAt), version);
        BinaryPrimitives.WriteInt64LittleEndian(header.AsSpan(PositionAt), position);
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(CrcAt), Crc32.HashToUInt32(header.AsSpan(0, CrcAt)));
        return header;
    }
}
