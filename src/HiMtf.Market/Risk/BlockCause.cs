using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace HiMtf.Market.Risk;

/// <summary>When and why a scope was blocked. The text is held in place, as a block comes on the order path.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly struct BlockCause
{
    private const int MaxTextLength = byte.MaxValue;

    private readonly long _sinceUs;
    private readonly byte _length;
    private readonly TextBytes _text;

    public BlockCause(long sinceUs, ReadOnlySpan<byte> text)
    {
        _sinceUs = sinceUs;
        _length = (byte)Math.Min(text.Length, MaxTextLength);
        text[.._length].CopyTo(_text);
    }

    /// <summary>In market time. Null, as is the text, for a block that was stored before format 3.</summary>
    public long? SinceUs => _length == 0 ? null : _sinceUs;

    public string? Text => _length == 0 ? null : Encoding.Latin1.GetString(_text[.._length]);

    [InlineArray(MaxTextLength)]
    private struct TextBytes
    {
        private byte _first;
    }
}
