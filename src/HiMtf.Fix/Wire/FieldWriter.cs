using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace HiMtf.Fix.Wire;

/// <summary>
/// Encodes fields straight into a buffer, which needs <see cref="Slack"/> bytes more than the message. It trusts its
/// tags and values, as the order path may. <see cref="FixWriter"/> checks them for everyone else.
/// </summary>
/// <remarks>
/// Each field checks its room once, in <see cref="Open"/>, and is then stored eight bytes at a time with no further
/// checks. That halves the cost of a report. Each Put method stores at an offset and returns the offset after it.
/// </remarks>
/// <param name="buffer">Where to write.</param>
internal ref struct FieldWriter(Span<byte> buffer)
{
    /// <summary>Enough for any tag with any number or timestamp.</summary>
    public const int Slack = 48;

    // Three digits are left for BodyLength, which suits nearly every report. Any other length moves the body.
    private const int LengthStart = 12;
    private const int LengthDigits = 3;
    private const int BodyStart = LengthStart + LengthDigits + 1;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Span<byte> _buffer = buffer;

    // Offsets are native integers, so that none has to be widened for a store.
    private readonly nint _lastStart = buffer.Length - Slack;
    private nint _length;

    /// <summary>The bytes written so far.</summary>
    public readonly Span<byte> Written => _buffer[..(int)_length];

    /// <summary>
    /// Starts a message at the start of the buffer, with BeginString(8), BodyLength(9) and MsgType(35).
    /// </summary>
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
            MemoryMarshal.Write(
                _buffer[LengthStart..],
                (uint)Digits.Padded(bodyLength, 3).Characters | (FixFramer.Soh << 24)
            );
        else
            _length = MoveBody(_buffer, (int)_length);

        byte sum = FixFramer.CheckSum(Written);
        _length = Put(Reserve(0) - 1, FixFramer.TrailerOf(sum), FixFramer.TrailerLength + 1);
        return (int)_length;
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
    public void Add(int tag, char value)
    {
        ulong valueAndSoh = (byte)value | ((ulong)FixFramer.Soh << 8);
        _length = Put(Open(tag), valueAndSoh, 2);
    }

    /// <summary>Adds a whole number.</summary>
    [MethodImpl(Inline)]
    public void Add(int tag, long value) => Close(PutWhole(Open(tag), value));

    /// <summary>Adds text as Latin-1, the character set of FIX.</summary>
    public void Add(int tag, string value)
    {
        if (value.Length == 0)
            return;
        nint at = Open(tag, value.Length);
        Close(at + Encoding.Latin1.GetBytes(value, _buffer[(int)at..]));
    }

    /// <summary>Adds a decimal, given as a count of hundred-millionths, with no trailing zeros.</summary>
    [MethodImpl(Inline)]
    public void AddDecimal(int tag, long hundredMillionths) => Close(PutDecimal(Open(tag), hundredMillionths));

    /// <summary>Adds a date as YYYYMMDD.</summary>
    [MethodImpl(Inline)]
    public void Add(int tag, DateOnly date) => Close(Put(Open(tag), Digits.Date(date)));

    [MethodImpl(Inline)]
    public void Begin(MsgType type)
    {
        Start();
        int length = (int)type > byte.MaxValue ? 2 : 1;
        Close(Put(Open(Tag.MsgType), (ulong)type, length));
    }

    [MethodImpl(Inline)]
    public void Add(int tag, TimestampFormat format, long timeUs, bool microseconds = false)
    {
        format.MoveTo(timeUs);
        nint at = Open(tag);
        at = Put(at, format.Date, 8);
        at = Put(at, format.Time, 8);
        at = Put(at, format.Fraction, microseconds ? "S.ffffff".Length : "S.fff".Length);
        Close(at);
    }

    /// <summary>Adds an id that is a number after a fixed prefix.</summary>
    [MethodImpl(Inline)]
    public void Add(int tag, ReadOnlySpan<byte> prefix, long number)
    {
        nint at = Open(tag, prefix.Length);
        if (!prefix.IsEmpty)
            at = Put(at, prefix);
        Close(PutWhole(at, number));
    }

    /// <summary>Adds fields that are already encoded.</summary>
    [MethodImpl(Inline)]
    public void AddFields(scoped ReadOnlySpan<byte> fields)
    {
        if (!fields.IsEmpty)
            _length = Put(Reserve(fields.Length), fields);
    }

    /// <summary>Goes on from where a copy of this writer has got to.</summary>
    [MethodImpl(Inline)]
    public void CatchUp(scoped FieldWriter copy) => _length = copy._length;

    [DoesNotReturn]
    private static void ThrowFull() => throw new InvalidOperationException("The buffer is too small for the message.");

    [MethodImpl(Inline)]
    private void Start()
    {
        "8=FIX.4.4\u00019=000\u0001"u8.CopyTo(_buffer);
        _length = BodyStart;
    }

    /// <returns>The message's new length.</returns>
    private static int MoveBody(Span<byte> buffer, int length)
    {
        var bodyLength = Digits.Of((uint)(length - BodyStart));
        buffer[(BodyStart - 1)..length].CopyTo(buffer[(LengthStart + bodyLength.Length)..]);
        for (int i = 0; i < bodyLength.Length; i++)
            buffer[LengthStart + i] = (byte)(bodyLength.Characters >> (8 * i));
        return length + bodyLength.Length - LengthDigits;
    }

    [MethodImpl(Inline)]
    private readonly nint Reserve(int textLength)
    {
        if (_length + textLength > _lastStart)
            ThrowFull();
        return _length;
    }

    // Writes "tag=". Tags are constants where this is inlined, so the usual ones fold to one store.
    [MethodImpl(Inline)]
    private readonly nint Open(int tag, int textLength = 0)
    {
        nint at = Reserve(textLength);
        if (tag is < 1 or >= 1000)
            return Put(PutWhole(at, tag), '=', 1);

        // Three digits and the '=', from which any leading zeros are shifted out.
        if (tag < 10)
            return Put(at, PaddedTag(tag) >> 16, 2);
        if (tag < 100)
            return Put(at, PaddedTag(tag) >> 8, 3);
        return Put(at, PaddedTag(tag), 4);
    }

    [MethodImpl(Inline)]
    private static uint PaddedTag(int tag) => Digits.Three((uint)tag) | ('=' << 24);

    [MethodImpl(Inline)]
    private void Close(nint at)
    {
        At(at) = FixFramer.Soh;
        _length = at + 1;
    }

    [MethodImpl(Inline)]
    private readonly ref byte At(nint at) => ref Unsafe.Add(ref MemoryMarshal.GetReference(_buffer), at);

    // Always stores eight bytes. Those past the length fall in the slack, and the next store overwrites them.
    [MethodImpl(Inline)]
    private readonly nint Put(nint at, ulong characters, int length)
    {
        Unsafe.WriteUnaligned(ref At(at), characters);
        return at + length;
    }

    [MethodImpl(Inline)]
    private readonly nint Put(nint at, Digits digits) => Put(at, digits.Characters, digits.Length);

    // Ids and ISINs are a dozen bytes or so, for which two stores that overlap beat a call.
    [MethodImpl(Inline)]
    private readonly nint Put(nint at, scoped ReadOnlySpan<byte> text)
    {
        if (text.Length is >= 8 and <= 16)
            PutEnds<ulong>(at, text);
        else if (text.Length is >= 4 and < 8)
            PutEnds<uint>(at, text);
        else if (text.Length is > 16 and <= 32)
            PutEnds<Vector128<byte>>(at, text);
        else
            text.CopyTo(MemoryMarshal.CreateSpan(ref At(at), text.Length));
        return at + text.Length;
    }

    [MethodImpl(Inline)]
    private readonly void PutEnds<TWord>(nint at, scoped ReadOnlySpan<byte> text)
        where TWord : unmanaged
    {
        ref byte first = ref MemoryMarshal.GetReference(text);
        nint last = text.Length - Unsafe.SizeOf<TWord>();
        Unsafe.WriteUnaligned(ref At(at), Unsafe.ReadUnaligned<TWord>(ref first));
        Unsafe.WriteUnaligned(ref At(at + last), Unsafe.ReadUnaligned<TWord>(ref Unsafe.Add(ref first, last)));
    }

    [MethodImpl(Inline)]
    private readonly nint PutWhole(nint at, long value) =>
        (ulong)value < Digits.Limit ? Put(at, Digits.Of((uint)value)) : PutLong(_buffer, at, value);

    // What is not inlined is static. A caller's writer can then stay in registers.
    private static nint PutLong(Span<byte> buffer, nint at, long value)
    {
        var writer = new FieldWriter(buffer);
        if (value < 0)
            at = writer.Put(at, '-', 1);
        var (high, low) = Math.DivRem(Magnitude(value), Digits.Limit);
        if (high == 0)
            return writer.Put(at, Digits.Of((uint)low));
        at = writer.PutWhole(at, (long)high);
        return writer.Put(at, Digits.Padded((uint)low, 8));
    }

    [MethodImpl(Inline)]
    private readonly nint PutDecimal(nint at, long hundredMillionths)
    {
        if (hundredMillionths < 0)
            at = Put(at, '-', 1);
        var (whole, fraction) = Math.DivRem(Magnitude(hundredMillionths), Digits.Limit);
        at = PutWhole(at, (long)whole);
        if (fraction == 0)
            return at;
        at = Put(at, '.', 1);
        return Put(at, Digits.Fraction((uint)fraction));
    }

    // Unlike Math.Abs, this holds for long.MinValue too.
    [MethodImpl(Inline)]
    private static ulong Magnitude(long value) => value < 0 ? (ulong)-value : (ulong)value;
}
