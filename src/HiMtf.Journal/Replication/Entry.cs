using System.Globalization;
using System.IO.Compression;
using NATS.Client.Core;
using NATS.Client.JetStream.Models;

namespace HiMtf.Journal;

/// <summary>One message of the stream: a run of the journal's bytes. With no bytes it is an epoch record, which voids all past its position.</summary>
/// <param name="Epoch">The sequence of the record with which its writer took over.</param>
/// <param name="BatchStart">The end of the last whole batch before it.</param>
/// <param name="Position">Where its bytes belong in the journal.</param>
/// <param name="EndsBatch">Whether it makes a batch whole.</param>
/// <param name="Bytes">A frame, or as much of one as fits a message.</param>
internal readonly record struct Entry(ulong Epoch, long BatchStart, long Position, bool EndsBatch, ReadOnlyMemory<byte> Bytes)
{
    private const string Header = "Himtf-Entry", Version = "1";
    private const int MinCompressedBytes = 2_048, Quality = 0, WindowBits = 18;

    public long End => Position + Bytes.Length;

    public bool StartsBatch => Position == BatchStart && !Bytes.IsEmpty;

    public static Entry Of(StoredMessage message) => Parse(JetStream.HeaderOf(message, Header), message.Data);

    public static Entry Of(NatsHeaders? headers, byte[]? bytes) => Parse(headers?[Header].ToString() ?? "", bytes);

    /// <summary>The servers' work grows with the bytes, so they are compressed where that saves any.</summary>
    /// <param name="scratch">Room for a frame. The body may lie in it.</param>
    public (NatsHeaders Headers, ReadOnlyMemory<byte> Body) ToMessage(byte[] scratch) => (
        new() { [Header] = string.Create(CultureInfo.InvariantCulture, $"{Version} {Epoch} {BatchStart} {Position} {Bytes.Length} {(EndsBatch ? "end" : "more")}") },
        Bytes.Length >= MinCompressedBytes && BrotliEncoder.TryCompress(Bytes.Span, scratch, out int length, Quality, WindowBits) && length < Bytes.Length ? scratch.AsMemory(0, length) : Bytes);

    private static Entry Parse(string header, ReadOnlyMemory<byte> body) =>
        header.Split(' ') is [Version, var first, var second, var third, var fourth, var last]
        && ulong.TryParse(first, out ulong epoch) && long.TryParse(second, out long batchStart) && long.TryParse(third, out long position) && int.TryParse(fourth, out int length)
        && length is >= 0 and <= Frame.MaxLength && Expand(body, length) is { } bytes
            ? new Entry(epoch, batchStart, position, last == "end", bytes)
            : throw new JournalException($"The journal's stream holds a message that this version cannot read: its {Header} header is '{header}'.");

    private static ReadOnlyMemory<byte>? Expand(ReadOnlyMemory<byte> body, int length)
    {
        if (body.Length == length)
            return body;
        byte[] bytes = new byte[length];
        return BrotliDecoder.TryDecompress(body.Span, bytes, out int written) && written == length ? bytes : default(ReadOnlyMemory<byte>?);
    }
}
