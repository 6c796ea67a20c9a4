using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using HiMtf.Fix.Values;

namespace HiMtf.Fix;

/// <summary>Encodes fields straight into a buffer, which needs <see cref="Slack"/> bytes more than the message.</summary>
/// <remarks>
/// Each field checks its room once, in <see cref="Open"/>, and is then stored eight bytes at a time with no further
/// checks. That halves the cost of a report.
/// </remarks>
/// <param name="buffer">Where to write.</param>
public ref struct FixWriter(Span<byte> buffer)
{
    /// <summary>Enough for any tag with any number or timestamp.</summary>
    public const int Slack = 48;

    // Three digits are left for BodyLength, which suits nearly every report. Any other length moves the body.
    private const int LengthStart = 12;
    private const int BodyStart = LengthStart + 4;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Span<byte> _buffer = buffer;
    private int _length;

    /// <summary>The bytes written so far.</summary>
    public readonly Span<byte> Written => _buffer[.._length];

    /// <summary>Starts a message at the start of the buffer, with BeginString(8), BodyLength(9) and MsgType(35).</summary>
    public void Begin(ReadOnlySpan<byte> msgType)
    {
        Start();
        Add(Tag.MsgType, msgType);
    }

    /// <summary>Fills in BodyLength(9), adds CheckSum(10), and returns the message's length.</summary>
    public int End()
    {
        uint bodyLength = (uint)(_length - BodyStart);
        if (bodyLength is >= 100 and < 1000)
            MemoryMarshal.Write(_buffer[LengthStart..], Digits.Three(bodyLength) | (FixFramer.Soh << 24));
        else
            MoveBody(Digits.Of(bodyLength));

        byte sum = FixFramer.CheckSum(Written);
        Close(Put(Open(Tag.CheckSum), Digits.Three(sum), 3));
        return _length;
    }

    /// <summary>Adds a field as it stands. FIX has no empty values, so an empty one adds nothing.</summary>
    [MethodImpl(Inline)]
    public void Add(int tag, scoped ReadOnlySpan<byte> value)
    {
        if (!value.IsEmpty)
            Close(Put(Open(tag, value.Length), value));
    }

    /// <summary>Adds a field of one ASCII character.</summary>
    [MethodImpl(Inline)]
    public void Add(int tag, char value) => _length = Put(Open(tag), (byte)value | ((ulong)FixFramer.Soh << 8), 2);

    /// <summary>Adds a whole number.</summary>
    [MethodImpl(Inline)]
    public void Add(int tag, long value) => Close(PutWhole(Open(tag), value));

    /// <summary>Adds text as Latin-1, the character set of FIX.</summary>
    public void Add(int tag, string value)
    {
        if (value.Length > 0 && Open(tag, value.Length) is var at)
            Close(at + Encoding.Latin1.GetBytes(value, _buffer[at..]));
    }

    /// <summary>Adds a decimal, given as a count of hundred-millionths, with no trailing zeros.</summary>
    [MethodImpl(Inline)]
    public void AddDecimal(int tag, long hundredMillionths) => Close(PutDecimal(Open(tag), hundredMillionths));

    /// <summary>Adds a date as YYYYMMDD.</summary>
    public void Add(int tag, DateOnly date) => Close(Put(Open(tag), Digits.Date(date)));

    [MethodImpl(Inline)]
    internal void Begin(MsgType type)
    {
        Start();
        Close(Put(Open(Tag.MsgType), (ulong)type, (int)type > byte.MaxValue ? 2 : 1));
    }

    [MethodImpl(Inline)]
    internal void Add(int tag, TimestampFormat format, long timeUs, bool microseconds = false)
    {
        format.MoveTo(timeUs);
        Close(Put(Put(Put(Open(tag), format.Date, 8), format.Time, 8), format.Fraction, microseconds ? 8 : 5));
    }

    /// <summary>Adds an id that is a number after a fixed prefix.</summary>
    [MethodImpl(Inline)]
    internal void Add(int tag, ReadOnlySpan<byte> prefix, long number)
    {
        int at = Open(tag, prefix.Length);
        Close(PutWhole(prefix.IsEmpty ? at : Put(at, prefix), number));
    }

    /// <summary>Adds fields that are already encoded.</summary>
    [MethodImpl(Inline)]
    internal void AddFields(scoped ReadOnlySpan<byte> fields)
    {
        if (!fields.IsEmpty)
            _length = Put(Reserve(fields.Length), fields);
    }

    [DoesNotReturn]
    private static void ThrowFull() => throw new InvalidOperationException("The buffer is too small for the message.");

    [MethodImpl(Inline)]
    private void Start()
    {
        "8=FIX.4.4\u00019=000\u0001"u8.CopyTo(_buffer);
        _length = BodyStart;
    }

    private void MoveBody(Digits bodyLength)
    {
        Written[(BodyStart - 1)..].CopyTo(_buffer[(LengthStart + bodyLength.Length)..]);
        _length += bodyLength.Length - 3;
        for (int i = 0; i < bodyLength.Length; i++)
            _buffer[LengthStart + i] = (byte)(bodyLength.Characters >> (8 * i));
    }

    [MethodImpl(Inline)]
    private readonly int Reserve(int textLength)
    {
        if ((long)_length + textLength + Slack > _buffer.Length)
            ThrowFull();
        return _length;
    }

    // Tags are constants where this is inlined, so the usual ones fold to one store.
    [MethodImpl(Inline)]
    private readonly int Open(int tag, int textLength = 0) =>
        tag is < 1 or >= 1000
            ? Put(PutWhole(Reserve(textLength), tag), '=', 1)
            : Put(
                Reserve(textLength),
                (Digits.Three((uint)tag) | ('=' << 24))
                    >> (
                        tag < 10 ? 16
                        : tag < 100 ? 8
                        : 0
                    ),
                tag < 10 ? 2
                    : tag < 100 ? 3
                    : 4
            );

    [MethodImpl(Inline)]
    private void Close(int at)
    {
        At(at) = FixFramer.Soh;
        _length = at + 1;
    }

    [MethodImpl(Inline)]
    private readonly ref byte At(int at) => ref Unsafe.Add(ref MemoryMarshal.GetReference(_buffer), (uint)at);

    [MethodImpl(Inline)]
    private readonly int Put(int at, ulong characters, int length)
    {
        Unsafe.WriteUnaligned(ref At(at), characters);
        return at + length;
    }

    [MethodImpl(Inline)]
    private readonly int Put(int at, Digits digits) => Put(at, digits.Characters, digits.Length);

    // Ids and ISINs are a dozen bytes or so, for which two stores that overlap beat a call.
    [MethodImpl(Inline)]
    private readonly int Put(int at, scoped ReadOnlySpan<byte> text)
    {
        if (text.Length is >= 8 and <= 16)
        {
            Put(at, MemoryMarshal.Read<ulong>(text), 8);
            return Put(at + text.Length - 8, MemoryMarshal.Read<ulong>(text[^8..]), 8);
        }

        text.CopyTo(MemoryMarshal.CreateSpan(ref At(at), text.Length));
        return at + text.Length;
    }

    [MethodImpl(Inline)]
    private readonly int PutWhole(int at, long value) =>
        (ulong)value < Digits.Limit ? Put(at, Digits.Of((uint)value)) : PutLong(at, value);

    private readonly int PutLong(int at, long value)
    {
        var (high, low) = Math.DivRem(value < 0 ? (ulong)-value : (ulong)value, Digits.Limit);
        at = value < 0 ? Put(at, '-', 1) : at;
        return high == 0 ? Put(at, Digits.Of((uint)low)) : Put(PutWhole(at, (long)high), Digits.Padded((uint)low, 8));
    }

    private readonly int PutDecimal(int at, long hundredMillionths)
    {
        var (whole, fraction) = Math.DivRem(
            hundredMillionths < 0 ? (ulong)-hundredMillionths : (ulong)hundredMillionths,
            Digits.Limit
        );
        at = PutWhole(hundredMillionths < 0 ? Put(at, '-', 1) : at, (long)whole);
        return fraction == 0 ? at : Put(Put(at, '.', 1), Digits.Fraction((uint)fraction));
    }
}
