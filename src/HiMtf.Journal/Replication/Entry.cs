using System.Globalization;
using System.IO.Compression;
using HiMtf.Journal.Storage;
using NATS.Client.Core;
using NATS.Client.JetStream.Models;

namespace HiMtf.Journal.Replication;

/// <summary>A point that a writer has confirmed: after this message of the stream, the history ended here.</summary>
internal readonly record struct Anchor(ulong Sequence, long Position);

/// <summary>One message of the stream: a run of the journal's bytes, or a gateway's claim to write them.</summary>
/// <param name="Epoch">A number that its writer drew at random when it took over.</param>
/// <param name="BatchStart">The end of the last whole batch before it.</param>
/// <param name="Position">Where its bytes belong in the journal.</param>
/// <param name="EndsBatch">Whether it makes a batch whole.</param>
/// <param name="Bytes">A frame, or as much of one as fits a message.</param>
internal readonly record struct Entry(
    ulong Epoch,
    long BatchStart,
    long Position,
    bool EndsBatch,
    ReadOnlyMemory<byte> Bytes
)
{
    private const string HeaderName = "Himtf-Entry";

    // It follows the journal's format, so that an older gateway stops rather than misread the records.
    private const string Version = "3";
    private const int MinCompressedBytes = 2_048;
    private const int Quality = 0;
    private const int WindowBits = 18;

    /// <summary>From a claim on, only entries of its epoch count.</summary>
    public bool IsClaim { get; init; }

    /// <summary>The servers stored it only if it followed its writer's last entry. Its epoch is a sequence.</summary>
    public bool IsVersion1 { get; init; }

    public Anchor Anchor { get; init; }

    public long End => Position + Bytes.Length;

    private string Kind =>
        (IsClaim, EndsBatch) switch
        {
            (true, _) => "claim",
            (_, true) => "end",
            _ => "more",
        };

    public static Entry Of(StoredMessage message) => Parse(JetStream.HeaderOf(message, HeaderName), message.Data);

    public static Entry Of(NatsHeaders? headers, byte[]? bytes) => Parse(headers?[HeaderName].ToString() ?? "", bytes);

    /// <summary>Whether both are the same message, or one was sent again as the other.</summary>
    public bool Matches(in Entry other) =>
        Epoch == other.Epoch && Position == other.Position && End == other.End && IsClaim == other.IsClaim;

    public NatsHeaders ToHeaders() =>
        new()
        {
            [HeaderName] = string.Create(
                CultureInfo.InvariantCulture,
                $"{Version} {Epoch} {BatchStart} {Position} {Bytes.Length} {Kind} {Anchor.Sequence} {Anchor.Position}"
            ),
        };

    /// <summary>The servers' work grows with the bytes, so they are compressed where that saves any.</summary>
    /// <param name="scratch">Room for a frame. The body may lie in it.</param>
    public ReadOnlyMemory<byte> ToBody(byte[] scratch)
    {
        if (Bytes.Length < MinCompressedBytes)
            return Bytes;
        bool fits = BrotliEncoder.TryCompress(Bytes.Span, scratch, out int length, Quality, WindowBits);
        return fits && length < Bytes.Length ? scratch.AsMemory(0, length) : Bytes;
    }

    private static Entry Parse(string header, ReadOnlyMemory<byte> body)
    {
        string[] fields = header.Split(' ');
        bool isVersion1 = fields is ["1", _, _, _, _, "end" or "more"];
        bool isLater = fields is ["2" or Version, _, _, _, _, "end" or "more" or "claim", _, _];
        if (!isVersion1 && !isLater)
            throw Unreadable();

        var bytes = Expand(body, Number(4)) ?? throw Unreadable();
        return new Entry((ulong)Number(1), Number(2), Number(3), EndsBatch: fields[5] == "end", bytes)
        {
            IsClaim = fields[5] == "claim",
            IsVersion1 = isVersion1,
            Anchor = isVersion1 ? default : new Anchor((ulong)Number(6), Number(7)),
        };

        long Number(int field) =>
            long.TryParse(fields[field], NumberStyles.None, CultureInfo.InvariantCulture, out long number)
                ? number
                : throw Unreadable();

        JournalException Unreadable() =>
            new(
                "The journal's stream holds a message that this version cannot read: "
                    + $"its {HeaderName} header is '{header}'."
            );
    }

    private static ReadOnlyMemory<byte>? Expand(ReadOnlyMemory<byte> body, long length)
    {
        if (length > Frame.MaxLength)
            return null;
        if (body.Length == length)
            return body;
        byte[] bytes = new byte[length];
        if (BrotliDecoder.TryDecompress(body.Span, bytes, out int written) && written == length)
            return bytes;
        return null;
    }
}
