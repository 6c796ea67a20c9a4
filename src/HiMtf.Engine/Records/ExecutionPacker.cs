using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HiMtf.Market.Memory;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Records;

/// <summary>
/// Writes an execution as what it adds to its frame, which is usually a dozen bytes. A text that the frame has already,
/// in the member's message or in an earlier execution, is stored as a reference to it.
/// </summary>
internal sealed class ExecutionPacker
{
    private const int RecentBits = 10;
    private const int MinReferredLength = 4;

    // Where a text with this hash was last seen. It is only a hint, so it is never cleared.
    private readonly int[] _recent = new int[1 << RecentBits];

    private LastExecutions _last;
    private TextRange _message;

    // The length of the payload before the record in hand, whose own first bytes are written last.
    private int _finalLength;

    public void BeginFrame()
    {
        _last = default;
        _message = default;
    }

    /// <summary>Notes the member's message that the next executions answer.</summary>
    public void NoteMessage(TextRange message) => _message = message;

    /// <summary>Writes at an offset of the payload, which must have room for the longest record.</summary>
    /// <returns>The offset at which it ends.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int Write(in ExecutionRecord report, Span<byte> payload, int start)
    {
        _finalLength = start - JournalRecord.HeaderLength;
        bool isTrade = report.Execution.Type == ExecType.Trade;
        int head = isTrade ? LastExecutions.IsTrade : 0;
        int at = start + sizeof(ushort) + sizeof(byte);

        var words = LastExecutions.WordsOf(report.Execution);
        var expected = LastExecutions.WordsOf(_last.Of(isTrade));
        int differing = FindDifferences(words, expected) & ~(1 << LastExecutions.ExecIdWord);
        expected[LastExecutions.ExecIdWord] = (ulong)_last.NextExecId;
        if (report.Execution.ExecId != _last.NextExecId)
            differing |= 1 << LastExecutions.ExecIdWord;
        head |= differing;
        for (; differing != 0; differing &= differing - 1)
        {
            int i = BitOperations.TrailingZeroCount(differing);
            at = WriteDifference(words[i] ^ expected[i], payload, at);
            expected[i] = words[i];
        }

        _last.Note(report.Execution);
        if (report.Reference != 0)
        {
            head |= LastExecutions.HasReference;
            at = WriteDifference((ulong)report.Reference, payload, at);
        }

        int newTexts = 0;
        WriteIfNew(ExecutionText.Id, report.Id, payload, ref at, ref newTexts);
        WriteIfNew(ExecutionText.OriginalId, report.OriginalId, payload, ref at, ref newTexts);
        WriteIfNew(ExecutionText.Isin, report.Isin, payload, ref at, ref newTexts);
        WriteIfNew(ExecutionText.Symbol, report.Symbol, payload, ref at, ref newTexts);
        WriteIfNew(ExecutionText.Attribution, report.Attribution, payload, ref at, ref newTexts);
        WriteIfNew(ExecutionText.Text, report.Text, payload, ref at, ref newTexts);

        MemoryMarshal.Write(payload[start..], (ushort)head);
        payload[start + sizeof(ushort)] = (byte)newTexts;
        return at;
    }

    /// <returns>A bit for each word that differs.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FindDifferences(ReadOnlySpan<ulong> words, ReadOnlySpan<ulong> others)
    {
        const int Last = LastExecutions.WordCount - 1;
        uint equal = FindEqual(words, others, 0) | FindEqual(words, others, 4) | FindEqual(words, others, 8);
        equal |= words[Last] == others[Last] ? 1u << Last : 0;
        return (int)~equal & ((1 << LastExecutions.WordCount) - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint FindEqual(ReadOnlySpan<ulong> words, ReadOnlySpan<ulong> others, int first) =>
        Vector256
            .Equals(Vector256.Create(words[first..]), Vector256.Create(others[first..]))
            .ExtractMostSignificantBits() << first;

    // One byte says how many low bytes are zero, and how many follow.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteDifference(ulong difference, Span<byte> payload, int at)
    {
        int skipped = BitOperations.TrailingZeroCount(difference) >> 3;
        ulong kept = difference >> (skipped * 8);
        int length = sizeof(ulong) - (BitOperations.LeadingZeroCount(kept) >> 3);
        payload[at] = (byte)((skipped << 4) | length);
        MemoryMarshal.Write(payload.Slice(at + 1, sizeof(ulong)), kept);
        return at + 1 + length;
    }

    private static int HashOf(ReadOnlySpan<byte> text)
    {
        const ulong Scatter = 0x9E37_79B9_7F4A_7C15;
        ulong first = MemoryMarshal.Read<uint>(text);
        ulong last = MemoryMarshal.Read<uint>(text[^sizeof(uint)..]);
        return (int)(((first << 32 | last) * Scatter) >> (64 - RecentBits));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteIfNew(ExecutionText which, ReadOnlySpan<byte> text, Span<byte> payload, ref int at, ref int bits)
    {
        ref var range = ref _last.Ranges[(int)which];
        if (text.Length == range.Length && (text.IsEmpty || ShortText.AreEqual(text, range.In(payload))))
            return;
        bits |= 1 << (int)which;
        at = WriteText(text, payload, at, out range);
    }

    // Twice the length, and then the text; or twice the length plus one, and then how far back the text starts.
    private int WriteText(ReadOnlySpan<byte> text, Span<byte> payload, int at, out TextRange range)
    {
        var writer = new RecordWriter(payload[at..]);
        int hash = text.Length < MinReferredLength ? -1 : HashOf(text);
        int start = hash < 0 ? -1 : Find(text, payload[.._finalLength], _recent[hash]);
        if (start >= 0)
        {
            writer.WriteNumber((text.Length << 1) | 1);
            writer.WriteNumber(at - start);
        }
        else
        {
            writer.WriteNumber(text.Length << 1);
            start = at + writer.Written.Length;
            writer.WriteRest(text);
        }

        if (hash >= 0)
            _recent[hash] = start;
        range = new TextRange(start, text.Length);
        return at + writer.Written.Length;
    }

    /// <returns>Where the frame has this text; or -1.</returns>
    private int Find(ReadOnlySpan<byte> text, ReadOnlySpan<byte> written, int hint)
    {
        if (hint + text.Length <= written.Length && ShortText.AreEqual(text, written.Slice(hint, text.Length)))
            return hint;
        int index = _message.In(written).IndexOf(text);
        return index < 0 ? -1 : _message.Start + index;
    }
}
