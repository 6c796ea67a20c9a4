using System.Buffers.Text;
using System.Text;
using HiMtf.Fix;

namespace HiMtf.Gateway.Bench;

/// <summary>
/// Reads as little of a message as timing needs, since the time that reading takes is in every figure.
/// </summary>
internal static class Frames
{
    private const int MaxQuoted = 300;

    private static ReadOnlySpan<byte> Start => "8=FIX.4.4\u00019="u8;

    /// <summary>Takes the first message off the stream, if it is all there. It trusts BodyLength(9).</summary>
    /// <param name="fields">From the SOH before MsgType(35).</param>
    public static bool TryTake(scoped ref Span<byte> stream, out ReadOnlySpan<byte> fields)
    {
        fields = default;
        if (stream.Length <= Start.Length)
            return false;
        bool hasLength = Utf8Parser.TryParse(stream[Start.Length..], out ushort bodyLength, out int digits);
        if (!hasLength || !stream.StartsWith(Start))
            throw new IOException($"this is not FIX 4.4: {TextOf(stream)}");

        int bodyEnd = Start.Length + digits + 1 + bodyLength;
        if (bodyEnd + FixFramer.TrailerLength > stream.Length)
            return false;
        fields = stream[(Start.Length + digits)..bodyEnd];
        stream = stream[(bodyEnd + FixFramer.TrailerLength)..];
        return true;
    }

    /// <summary>For a terminal, which a stranger's control characters must not reach.</summary>
    public static string TextOf(ReadOnlySpan<byte> bytes)
    {
        string text = Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, MaxQuoted)]).Replace('\u0001', '|');
        return string.Concat(text.Select(character => char.IsControl(character) ? '?' : character));
    }

    /// <param name="fields">With | for SOH.</param>
    public static byte[] BytesOf(string fields) => Encoding.ASCII.GetBytes(fields.Replace('|', '\u0001'));
}
