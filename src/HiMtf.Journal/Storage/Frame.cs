using System.Buffers.Binary;
using System.IO.Hashing;

namespace HiMtf.Journal.Storage;

[Flags]
internal enum FrameFlags : byte
{
    None = 0,

    /// <summary>The last frame of a batch. A batch counts wholly or not at all.</summary>
    EndsBatch = 1,

    /// <summary>
    /// All that comes before may have been acknowledged, so a fault in it is damage and no torn write.
    /// </summary>
    FollowsCommit = 2,

    /// <summary>A good place for the segment to end, such as a change of day.</summary>
    Milestone = 4,

    /// <summary>All that comes before was synced, with no failure, before this frame was written.</summary>
    FollowsSync = 8,
}

/// <summary>
/// The unit of the journal: a CRC-32 of the rest, the flags and payload length, the position, and the payload.
/// </summary>
internal readonly ref struct Frame(ReadOnlySpan<byte> bytes)
{
    public const int HeaderLength = 16;
    public const int MaxLength = 256 * 1024;

    // The flags are the low byte of a 32-bit word, and the payload's length is the rest of it.
    private const int FlagsAt = 4;
    private const int PositionAt = 8;

    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    public FrameFlags Flags => (FrameFlags)Bytes[FlagsAt];

    public bool EndsBatch => Has(FrameFlags.EndsBatch);

    /// <summary>The number of bytes in all frames before this one, since the journal began.</summary>
    public long Position => BinaryPrimitives.ReadInt64LittleEndian(Bytes[PositionAt..]);

    public long End => Position + Bytes.Length;

    public ReadOnlySpan<byte> Payload => Bytes[HeaderLength..];

    /// <summary>Fills in the header of a frame whose payload is in place, but for the CRC.</summary>
    public static void WriteHeader(Span<byte> frame, long position, FrameFlags flags)
    {
        int payloadLength = frame.Length - HeaderLength;
        BinaryPrimitives.WriteInt32LittleEndian(frame[FlagsAt..], (payloadLength << 8) | (byte)flags);
        BinaryPrimitives.WriteInt64LittleEndian(frame[PositionAt..], position);
    }

    public static void Seal(Span<byte> frame, bool followsCommit, bool followsSync = false)
    {
        // A frame from another host says nothing about this one's disk.
        var flags = (FrameFlags)frame[FlagsAt] & ~(FrameFlags.FollowsCommit | FrameFlags.FollowsSync);
        if (followsCommit)
            flags |= FrameFlags.FollowsCommit;
        if (followsSync)
            flags |= FrameFlags.FollowsSync;
        frame[FlagsAt] = (byte)flags;
        BinaryPrimitives.WriteUInt32LittleEndian(frame, Crc32.HashToUInt32(frame[FlagsAt..]));
    }

    /// <summary>
    /// The length of the frame that starts here, if its header is plausible for this position; or else 0.
    /// </summary>
    public static int LengthAt(ReadOnlySpan<byte> bytes, long position)
    {
        if (bytes.Length < HeaderLength || BinaryPrimitives.ReadInt64LittleEndian(bytes[PositionAt..]) != position)
            return 0;
        int length = HeaderLength + (int)(BinaryPrimitives.ReadUInt32LittleEndian(bytes[FlagsAt..]) >> 8);
        return length <= MaxLength ? length : 0;
    }

    public bool Has(FrameFlags flag) => (Flags & flag) != 0;

    public bool HasValidCrc() => BinaryPrimitives.ReadUInt32LittleEndian(Bytes) == Crc32.HashToUInt32(Bytes[FlagsAt..]);
}
