using System.Globalization;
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

    public long End => Position + Bytes.Length;

    public bool StartsBatch => Position == BatchStart && !Bytes.IsEmpty;

    public static Entry Of(StoredMessage message) => Parse(JetStream.HeaderOf(message, Header), message.Data);

    public static Entry Of(NatsHeaders? headers, byte[]? bytes) => Parse(headers?[Header].ToString() ?? "", bytes);

    public NatsHeaders ToHeaders() => new() { [Header] = string.Create(CultureInfo.InvariantCulture, $"{Version} {Epoch} {BatchStart} {Position} {(EndsBatch ? "end" : "more")}") };

    private static Entry Parse(string header, ReadOnlyMemory<byte> bytes) =>
        header.Split(' ') is [Version, var first, var second, var third, var last] && ulong.TryParse(first, out ulong epoch) && long.TryParse(second, out long batchStart) && long.TryParse(third, out long position)
            ? new Entry(epoch, batchStart, position, last == "end", bytes)
            : throw new JournalException($"The journal's stream holds a message that this version cannot read: its {Header} header is '{header}'.");
}
