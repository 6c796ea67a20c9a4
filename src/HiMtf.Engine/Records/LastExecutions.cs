using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Outcomes;

namespace HiMtf.Engine.Records;

/// <summary>The texts of an execution, in the order in which they are stored.</summary>
internal enum ExecutionText
{
    Id,
    OriginalId,
    Isin,
    Symbol,
    Attribution,
    Text,
}

/// <summary>Where a text lies in its frame's payload.</summary>
internal readonly record struct TextRange(int Start, int Length)
{
    public ReadOnlySpan<byte> In(ReadOnlySpan<byte> payload) => Length == 0 ? default : payload.Slice(Start, Length);
}

/// <summary>
/// What the executions of a frame have said so far. The next is stored as its differences from that, so the writer and
/// each reader keep one of these. It starts empty in each frame, and a frame can therefore be read alone.
/// </summary>
/// <remarks>docs/journal-format.md gives the layout.</remarks>
internal struct LastExecutions
{
    /// <summary>An <see cref="Execution"/> is compared in words of eight bytes.</summary>
    public const int WordCount = 13;

    public const int ExecIdWord = 1;

    // The first two bytes have a bit for each word that differs, and then these.
    public const int IsTrade = 1 << WordCount;
    public const int HasReference = IsTrade << 1;

    /// <summary>The most that the record can take, beyond its texts.</summary>
    public const int MaxLength = 192;

    public Texts Ranges;

    // Fills differ from other reports in many fields, so each is compared with the last of its own kind.
    private Execution _lastTrade;
    private Execution _lastOther;
    private long _lastExecId;

    /// <summary>The ExecID is compared with this, and not with that of the last of its kind.</summary>
    public readonly long NextExecId => _lastExecId + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<ulong> WordsOf(in Execution execution) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<Execution, ulong>(ref Unsafe.AsRef(in execution)), WordCount);

    [UnscopedRef]
    public ref Execution Of(bool isTrade) => ref isTrade ? ref _lastTrade : ref _lastOther;

    public void Note(in Execution execution) => _lastExecId = execution.ExecId;

    [InlineArray((int)ExecutionText.Text + 1)]
    internal struct Texts
    {
        private TextRange _first;
    }
}
