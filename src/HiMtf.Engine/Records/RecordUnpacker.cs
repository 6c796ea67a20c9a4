using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Records;

/// <summary>
/// Reads the records that are stored as differences from earlier ones in their frame. It holds the latest of each.
/// </summary>
internal sealed class RecordUnpacker
{
    private LastExecutions _last;
    private bool _isTrade;
    private long _reference;

    public ref readonly Execution Execution => ref _last.Of(_isTrade);

    /// <summary>The length of the latest execution's texts together.</summary>
    public int TextsLength { get; private set; }

    public LastRecipients Recipients { get; } = new();

    public void BeginFrame()
    {
        _last = default;
        TextsLength = 0;
        Recipients.BeginFrame();
    }

    /// <summary>Reads what <see cref="ExecutionPacker"/> wrote at an offset of the payload.</summary>
    public void ReadExecution(ReadOnlySpan<byte> payload, int start)
    {
        int head = BinaryPrimitives.ReadUInt16LittleEndian(payload.Slice(start, sizeof(ushort)));
        int newTexts = payload[start + sizeof(ushort)];
        int at = start + sizeof(ushort) + sizeof(byte);

        _isTrade = (head & LastExecutions.IsTrade) != 0;
        ref var execution = ref _last.Of(_isTrade);
        execution.ExecId = _last.NextExecId;
        var words = LastExecutions.WordsOf(execution);
        for (int differing = head & (LastExecutions.IsTrade - 1); differing != 0; differing &= differing - 1)
            words[BitOperations.TrailingZeroCount(differing)] ^= ReadDifference(payload, ref at);
        _last.Note(execution);
        _reference = (head & LastExecutions.HasReference) != 0 ? (long)ReadDifference(payload, ref at) : 0;

        var reader = new RecordReader(payload[at..]);
        for (; newTexts != 0; newTexts &= newTexts - 1)
        {
            ref var range = ref _last.Ranges[BitOperations.TrailingZeroCount(newTexts)];
            TextsLength -= range.Length;
            range = ReadText(ref reader, payload.Length);
            TextsLength += range.Length;
        }
    }

    /// <summary>The latest execution, with its texts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ExecutionRecord ReportIn(ReadOnlySpan<byte> payload) =>
        new()
        {
            Execution = Execution,
            Id = TextIn(payload, ExecutionText.Id),
            OriginalId = TextIn(payload, ExecutionText.OriginalId),
            Isin = TextIn(payload, ExecutionText.Isin),
            Symbol = TextIn(payload, ExecutionText.Symbol),
            Attribution = TextIn(payload, ExecutionText.Attribution),
            Text = TextIn(payload, ExecutionText.Text),
            Reference = _reference,
        };

    // It loads the word that ends with the last byte. The frame's stamp comes before, so there is always a whole one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong ReadDifference(ReadOnlySpan<byte> payload, ref int at)
    {
        int shape = payload[at];
        int length = shape & 0xF;
        at += 1 + length;
        ulong word = BinaryPrimitives.ReadUInt64LittleEndian(payload.Slice(at - sizeof(ulong), sizeof(ulong)));
        return word >> (64 - (length * 8)) << (shape >> 4 << 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TextRange ReadText(ref RecordReader reader, int payloadLength)
    {
        int at = payloadLength - reader.Rest.Length;
        int number = (int)reader.ReadNumber();
        int length = number >> 1;
        if ((number & 1) != 0)
            return new TextRange(at - (int)reader.ReadNumber(), length);

        int start = payloadLength - reader.Rest.Length;
        reader.Take(length);
        return new TextRange(start, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> TextIn(ReadOnlySpan<byte> payload, ExecutionText which) =>
        _last.Ranges[(int)which].In(payload);
}
