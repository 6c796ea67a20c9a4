using System.Buffers.Text;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

/// <summary>The code and words of a refusal. One is reused for every request, since rejects may not allocate.</summary>
internal sealed class Reason
{
    public const int MaxLength = 512;

    private readonly byte[] _text = new byte[MaxLength];
    private int _length;

    public RejectCode Code { get; private set; }

    /// <summary>The code, a colon, what is wrong and what would be accepted.</summary>
    public ReadOnlySpan<byte> Text => _text.AsSpan(0, _length);

    /// <summary>The text without its code.</summary>
    public string Explanation => ToString()[$"{Code.Name()}: ".Length..];

    private Span<byte> Free => _text.AsSpan(_length);

    /// <summary>Forgets the last refusal, and starts one with this code.</summary>
    public Reason For(RejectCode code)
    {
        Code = code;
        return Start(code.Name());
    }

    public void CopyFrom(Reason other)
    {
        Code = other.Code;
        _length = 0;
        Append(other.Text);
    }

    /// <summary>Starts words that refuse nothing, such as a warning.</summary>
    public Reason Start(string firstWord)
    {
        _length = 0;
        Append(firstWord);
        Append(": ");
        return this;
    }

    public Reason Clear()
    {
        Code = RejectCode.None;
        _length = 0;
        return this;
    }

    /// <summary>Adds words. The interpolated string has written itself by the time this is called.</summary>
    public Reason Say([InterpolatedStringHandlerArgument("")] TextHandler _) => this;

    /// <summary>Adds an order's price. One that could not be held is not repeated wrongly.</summary>
    public Reason SayPriceOf(in Request order) =>
        order.Has(RequestFlags.InexactPrice) ? Say($"the price") : Say($"{order.Price}");

    public override string ToString() => Encoding.Latin1.GetString(Text);

    private void Append(string text) => _length += Encoding.Latin1.GetBytes(text, Free);

    private void Append(ReadOnlySpan<byte> text)
    {
        text.CopyTo(Free);
        _length += text.Length;
    }

    private void Append(decimal value, ReadOnlySpan<char> format)
    {
        value.TryFormat(Free, out int written, format, CultureInfo.InvariantCulture);
        _length += written;
    }

    private void Append(long value, byte width)
    {
        Utf8Formatter.TryFormat(value, Free, out int written, new('D', width));
        _length += written;
    }

    // One overload for each type: a generic one would box until the JIT optimised it.
    [InterpolatedStringHandler]
    internal readonly ref struct TextHandler
    {
        public TextHandler(int literalLength, int formattedCount, Reason reason)
        {
            // The compiler passes these two, and the buffer needs neither.
            _ = literalLength;
            _ = formattedCount;
            Reason = reason;
        }

        private Reason Reason { get; }

        public void AppendLiteral(string text) => Reason.Append(text);

        public void AppendFormatted(string text) => Reason.Append(text);

        public void AppendFormatted(ReadOnlySpan<byte> text) => Reason.Append(text);

        public void AppendFormatted(long number) => Reason.Append(number, width: 1);

        public void AppendFormatted(decimal number) => Reason.Append(number, "0.########");

        public void AppendFormatted(Price price) => Reason.Append(price.Value, "0.00######");

        public void AppendFormatted(Percent percent) => Reason.Say($"{percent.Value}%");

        public void AppendFormatted(DateOnly date)
        {
            Reason.Append(date.Year, width: 2);
            Reason.Append("-");
            Reason.Append(date.Month, width: 2);
            Reason.Append("-");
            Reason.Append(date.Day, width: 2);
        }

        public void AppendFormatted(TimeOnly time)
        {
            Reason.Append(time.Hour, width: 2);
            Reason.Append(":");
            Reason.Append(time.Minute, width: 2);
        }

        public void AppendFormatted(Window window) => Reason.Say($"from {window.Start} to {window.End} Rome time");
    }
}
