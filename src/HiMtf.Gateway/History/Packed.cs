using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace HiMtf.Gateway.History;

/// <summary>
/// Bytes that are stored compressed, after their checksum. SQLite does not notice damage inside a value.
/// </summary>
internal static class Packed
{
    private const int HeaderLength = sizeof(uint) + sizeof(int);
    private const int Quality = 1;
    private const int WindowBits = 22;

    public static byte[] From(MemoryStream plain)
    {
        var bytes = plain.GetBuffer().AsSpan(0, (int)plain.Length);
        byte[] room = ArrayPool<byte>.Shared.Rent(HeaderLength + BrotliEncoder.GetMaxCompressedLength(bytes.Length));
        BrotliEncoder.TryCompress(bytes, room.AsSpan(HeaderLength), out int length, Quality, WindowBits);
        byte[] packed = room[..(HeaderLength + length)];
        ArrayPool<byte>.Shared.Return(room);
        BinaryPrimitives.WriteInt32LittleEndian(packed.AsSpan(sizeof(uint)), bytes.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(packed, Crc32.HashToUInt32(packed.AsSpan(sizeof(uint))));
        return packed;
    }

    /// <param name="plain">It is filled, and set to its start.</param>
    /// <exception cref="InvalidDataException">The bytes are damaged.</exception>
    public static void Unpack(ReadOnlySpan<byte> packed, MemoryStream plain)
    {
        bool isSound =
            packed.Length > HeaderLength
            && BinaryPrimitives.ReadUInt32LittleEndian(packed) == Crc32.HashToUInt32(packed[sizeof(uint)..]);
        if (!isSound)
            throw new InvalidDataException("a stored value fails its check");
        plain.SetLength(BinaryPrimitives.ReadInt32LittleEndian(packed[sizeof(uint)..]));
        plain.Position = 0;
        BrotliDecoder.TryDecompress(packed[HeaderLength..], plain.GetBuffer(), out _);
    }
}
