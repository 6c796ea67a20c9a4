using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix;

/// <summary>What lies at the start of a stream of bytes.</summary>
public enum FrameStatus
{
    /// <summary>A whole message, with the right BodyLength(9) and CheckSum(10).</summary>
    Complete,

    /// <summary>Possibly the start of a message: read more.</summary>
    Incomplete,

    /// <summary>Bytes that are no message: skip them.</summary>
    Garbled,

    /// <summary>A message whose BodyLength(9) is over the limit.</summary>
    Oversized,
}

/// <summary>Cuts a stream into messages. The messages are the same wherever the network split the stream.</summary>
public static class FixFramer
{
    /// <summary>The greatest BodyLength(9) taken. A whole frame then fits 16-bit offsets.</summary>
    public const int MaxBodyLength = 65_000;

    internal const int MaxFrameLength = MaxBodyLength + MaxPrefixLength + TrailerLength;
    internal const int TrailerLength = 7;
    internal const byte Soh = 1;

    // BeginString and BodyLength together, with room for engines that pad the length with zeros.
    private const int MaxPrefixLength = 40;

    private static ReadOnlySpan<byte> Start => "8=FIX"u8;

    private static ReadOnlySpan<byte> UsualPrefix => "8=FIX.4.4\u00019="u8;

    /// <summary>Looks at the start of <paramref name="stream"/>.</summary>
    /// <param name="stream">The bytes received and not yet consumed.</param>
    /// <param name="length">The bytes to consume: the message, or the garbage to skip.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static FrameStatus Next(ReadOnlySpan<byte> stream, out int length)
    {
        length = 0;
        int at = UsualPrefix.Length;
        if (!stream.StartsWith(UsualPrefix))
        {
            var status = FindBodyLength(stream, out int lengthStart);
            at = lengthStart;
            if (status == FrameStatus.Garbled)
                return SkipToNextStart(stream, out length);
            if (status == FrameStatus.Incomplete)
                return status;
        }

        int firstDigit = at;
        int bodyLength = 0;
        while (true)
        {
            if (at == MaxPrefixLength)
                return SkipToNextStart(stream, out length);
            if (at == stream.Length)
                return FrameStatus.Incomplete;
            uint digit = (uint)(stream[at] - '0');
            if (digit > 9)
                break;
            bodyLength = (bodyLength * 10) + (int)digit;
            if (bodyLength > MaxBodyLength)
                return FrameStatus.Oversized;
            at++;
        }

        if (at == firstDigit || stream[at] != Soh)
            return SkipToNextStart(stream, out length);

        int bodyEnd = at + 1 + bodyLength;
        if (stream.Length < bodyEnd + TrailerLength)
            return FrameStatus.Incomplete;

        bool intact = IsTrailer(stream.Slice(bodyEnd - 1, TrailerLength + 1), CheckSum(stream[..bodyEnd]));
        length = intact ? bodyEnd + TrailerLength : bodyEnd;
        return intact ? FrameStatus.Complete : FrameStatus.Garbled;
    }

    /// <summary>The SOH that ends the body, and the field CheckSum(10) with its own, as one word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ulong TrailerOf(byte sum) =>
        MemoryMarshal.Read<ulong>("\u000110=\0\0\0\u0001"u8) | (Digits.Padded(sum, 3).Characters << 32);

    internal static byte CheckSum(ReadOnlySpan<byte> bytes)
    {
        // The sum is modulo 256, so the lanes may wrap.
        var vectors = MemoryMarshal.Cast<byte, Vector<byte>>(bytes);
        var lanes = Vector<byte>.Zero;
        foreach (var vector in vectors)
            lanes += vector;

        if (vectors.IsEmpty)
            return SumOfFew(bytes);

        // The last vector overlaps the one before, and the lanes that were counted already are masked off.
        int rest = bytes.Length - (vectors.Length * Vector<byte>.Count);
        var lastVector = new Vector<byte>(bytes[^Vector<byte>.Count..]);
        var firstNewLane = new Vector<byte>((byte)(Vector<byte>.Count - rest));
        var isNewLane = Vector.GreaterThanOrEqual(Vector<byte>.Indices, firstNewLane);
        return Vector.Sum(lanes + (lastVector & isNewLane));
    }

    private static byte SumOfFew(ReadOnlySpan<byte> bytes)
    {
        byte sum = 0;
        foreach (byte b in bytes)
            sum += b;
        return sum;
    }

    // The slow path: a short read, or another FIX version, which the session layer must see in order to refuse it.
    private static FrameStatus FindBodyLength(ReadOnlySpan<byte> stream, out int at)
    {
        const int MaxBeginStringLength = 16;
        at = 0;
        if (!stream.StartsWith(Start))
            return Start.StartsWith(stream) ? FrameStatus.Incomplete : FrameStatus.Garbled;

        int soh = stream[..Math.Min(stream.Length, MaxBeginStringLength)].IndexOf(Soh);
        if (soh < 0)
            return stream.Length < MaxBeginStringLength ? FrameStatus.Incomplete : FrameStatus.Garbled;

        at = soh + "\u00019="u8.Length;
        if (stream.Length < at)
            return FrameStatus.Incomplete;
        return stream[(soh + 1)..].StartsWith("9="u8) ? FrameStatus.Complete : FrameStatus.Garbled;
    }

    private static FrameStatus SkipToNextStart(ReadOnlySpan<byte> stream, out int length)
    {
        int next = stream[1..].IndexOf(Start);
        if (next >= 0)
        {
            length = next + 1;
            return FrameStatus.Garbled;
        }

        // The last bytes may be the first of the next message.
        length = Math.Max(1, stream.Length - Start.Length + 1);
        while (!Start.StartsWith(stream[length..]))
            length++;
        return FrameStatus.Garbled;
    }

    private static bool IsTrailer(ReadOnlySpan<byte> trailer, byte sum) =>
        MemoryMarshal.Read<ulong>(trailer) == TrailerOf(sum);
}
