using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Records;

/// <summary>
/// Writes an execution as what it adds to its frame, which is usually its id and a dozen bytes. A long text that the
/// frame has already, in the member's message or in an earlier execution, is stored as a reference to it.
/// </summary>
internal sealed class ExecutionPacker
{
    private const int RecentBits = 10;

    // An id is copied for less than it costs to find it.
    private const int MinReferredLength = 32;

    // Where a text with this hash was last seen. It is only a hint, so it is never cleared.
    private readonly int[] _recent = new int[1 << RecentBits];

    private LastExecutions _last;
    private TextRange _message;

    // The length of the payload before the record in hand, whose own first bytes are written last.
    private int _finalLength;

    // Where the record has got to, and a bit for each text that it has.
    private int _end;
    private int _newTexts;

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
        _newTexts = 0;
        int head = WriteNumbers(report, payload, start + sizeof(ushort) + sizeof(byte));
        WriteIfNew(ExecutionText.Id, report.Id, payload);
        WriteIfNew(ExecutionText.OriginalId, report.OriginalId, payload);
        WriteIfNew(ExecutionText.Isin, report.Isin, payload);
        WriteIfNew(ExecutionText.Symbol, report.Symbol, payload);
        WriteIfNew(ExecutionText.Attribution, report.Attribution, payload);
        WriteIfNew(ExecutionText.Text, report.Text, payload);

        MemoryMarshal.Write(payload.Slice(start, sizeof(ushort)), (ushort)head);
        payload[start + sizeof(ushort)] = (byte)_newTexts;
        return _end;
    }

    /// <returns>A bit for each word that differs.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FindDifferences(ReadOnlySpan<ulong> words, ReadOnlySpan<ulong> others)
    {
        const int LastFour = LastExecutions.WordCount - 4;
        uint equal = FindEqual(words, others, 0) | FindEqual(words, others, 4) | FindEqual(words, others, 8);
        return (int)~(equal | FindEqual(words, others, LastFour)) & ((1 << LastExecutions.WordCount) - 1);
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
        var room = payload.Slice(at, 1 + sizeof(ulong));
        room[0] = (byte)((skipped << 4) | length);
        MemoryMarshal.Write(room[1..], kept);
        return at + 1 + length;
    }

    // An attribution starts with its account, and its parties come next.
    private static int HashOf(ReadOnlySpan<byte> text)
    {
        const ulong Scatter = 0x9E37_79B9_7F4A_7C15;
        var words = MemoryMarshal.Cast<byte, ulong>(text[..MinReferredLength]);
        ulong mixed = (words[0] + (words[1] * 3)) ^ ((words[2] * 5) + (words[3] * 7));
        return (int)((mixed * Scatter) >> (64 - RecentBits));
    }

    /// <returns>The record's first two bytes.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int WriteNumbers(in ExecutionRecord report, Span<byte> payload, int at)
    {
        bool isTrade = report.Execution.Type == ExecType.Trade;
        ref var last = ref _last.Of(isTrade);
        var words = LastExecutions.WordsOf(report.Execution);
        var expected = LastExecutions.WordsOf(last);
        int differing = FindDifferences(words, expected) & ~(1 << LastExecutions.ExecIdWord);
        last.ExecId = _last.NextExecId;
        if (report.Execution.ExecId != last.ExecId)
            differing |= 1 << LastExecutions.ExecIdWord;

        int head = isTrade ? differing | LastExecutions.IsTrade : differing;
        for (; differing != 0; differing &= differing - 1)
        {
            int i = BitOperations.TrailingZeroCount(differing);
            ulong difference = words[i] ^ expected[i];
            expected[i] = words[i];
            at = WriteDifference(difference, payload, at);
        }

        _last.Note(report.Execution);
        _end = report.Reference == 0 ? at : WriteDifference((ulong)report.Reference, payload, at);
        return report.Reference == 0 ? head : head | LastExecutions.HasReference;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteIfNew(ExecutionText which, ReadOnlySpan<byte> text, Span<byte> payload)
    {
        ref var range = ref _last.Ranges[(int)which];
        if (text.Length == range.Length && (text.IsEmpty || ShortText.AreEqual(text, range.In(payload))))
            return;
        _newTexts |= 1 << (int)which;
        int start = text.Length < MinReferredLength ? WriteShort(text, payload) : WriteLong(text, payload);
        range = new TextRange(start, text.Length);
    }

    // Twice the length, and then the text. Both of these return where the text starts.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int WriteShort(ReadOnlySpan<byte> text, Span<byte> payload)
    {
        int start = _end + 1;
        payload[_end] = (byte)(text.Length << 1);
        _end = start + text.Length;
        text.CopyTo(payload[start..]);
        return start;
    }

    // The same; or twice the length plus one, and then how far back the text starts.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int WriteLong(ReadOnlySpan<byte> text, Span<byte> payload)
    {
        var writer = new RecordWriter(payload[_end..]);
        ref int recent = ref _recent[HashOf(text)];
        int start = Find(text, payload[.._finalLength], recent);
        if (start >= 0)
        {
            writer.WriteNumber((text.Length << 1) | 1);
            writer.WriteNumber(_end - start);
        }
        else
        {
            writer.WriteNumber(text.Length << 1);
            start = _end + writer.Written.Length;
            writer.WriteRest(text);
        }

        recent = start;
        _end += writer.Written.Length;
        return start;
    }

    /// <returns>Where the frame has this text; or -1.</returns>
    private int Find(ReadOnlySpan<byte> text, ReadOnlySpan<byte> written, int hint)
    {
        if (written[Math.Min(hint, written.Length)..].StartsWith(text))
            return hint;
        int index = _message.In(written).IndexOf(text);
        return index < 0 ? -1 : _message.Start + index;
    }
}
