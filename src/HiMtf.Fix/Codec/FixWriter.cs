using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;

namespace HiMtf.Fix;

/// <summary>Encodes fields straight into a buffer, which needs <see cref="Slack"/> bytes more than the message.</summary>
/// <param name="buffer">Where to write.</param>
internal ref struct FixWriter(Span<byte> buffer)
{
    /// <summary>Digits are stored eight at a time, so the writer may touch this many bytes past its end.</summary>
    public const int Slack = 16;

    // Three digits are left for BodyLength, which suits nearly every report. Any other length moves the body.
    private const int LengthStart = 12;
    private const int BodyStart = LengthStart + 4;

    private readonly Span<byte> _buffer = buffer;
    private int _length;

    /// <summary>The bytes written so far.</summary>
    public readonly Span<byte> Written => _buffer[.._length];

    internal readonly int Room => _buffer.Length - _length - Slack;

    /// <summary>Starts a message at the start of the buffer, with BeginString(8), BodyLength(9) and MsgType(35).</summary>
    public void Begin(ReadOnlySpan<byte> msgType)
    {
        "8=FIX.4.4\u00019=000\u0001"u8.CopyTo(_buffer);
        _length = BodyStart;
        Add(Tag.MsgType, msgType);
    }

    /// <summary>Fills in BodyLength(9), adds CheckSum(10), and returns the message's length.</summary>
    public int End()
    {
        int bodyLength = _length - BodyStart;
        Span<byte> digits = stackalloc byte[8];
        int width = Digits.Write(digits, (ulong)bodyLength);
        if (width != 3)
        {
            _buffer.Slice(BodyStart - 1, bodyLength + 1).CopyTo(_buffer[(LengthStart + width)..]);
            _length += width - 3;
        }

        for (int i = 0; i < width; i++)
            _buffer[LengthStart + i] = digits[i];

        byte sum = FixFramer.CheckSum(Written);
        Open(Tag.CheckSum);
        Digits.WritePadded(_buffer[_length..], sum, 3);
        Close(3);
        return _length;
    }

    /// <summary>Adds a field as it stands. FIX has no empty values, so an empty one adds nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int tag, scoped ReadOnlySpan<byte> value)
    {
        if (value.IsEmpty)
            return;
        Open(tag);
        value.CopyTo(_buffer[_length..]);
        Close(value.Length);
    }

    /// <summary>Adds a field of one ASCII character.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int tag, char value)
    {
        Open(tag);
        _buffer[_length] = (byte)value;
        Close(1);
    }

    /// <summary>Adds a whole number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int tag, long value)
    {
        Open(tag);
        Close(Digits.Write(_buffer[Sign(value)..], Magnitude(value)));
    }

    /// <summary>Adds text as Latin-1, the character set of FIX.</summary>
    public void Add(int tag, string value)
    {
        if (value.Length == 0)
            return;
        Open(tag);
        Close(Encoding.Latin1.GetBytes(value, _buffer[_length..]));
    }

    /// <summary>Adds a decimal, given as a count of hundred-millionths, with no trailing zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddDecimal(int tag, long hundredMillionths)
    {
        Open(tag);
        Close(WriteDecimal(_buffer[Sign(hundredMillionths)..], Magnitude(hundredMillionths)));
    }

    /// <summary>Adds a date as YYYYMMDD.</summary>
    public void Add(int tag, DateOnly date)
    {
        Open(tag);
        Close(TimestampFormat.WriteDate(_buffer[_length..], date));
    }

    internal void Begin(MsgType type)
    {
        ReadOnlySpan<byte> characters = [(byte)type, (byte)((int)type >> 8)];
        "8=FIX.4.4\u00019=000\u000135="u8.CopyTo(_buffer);
        characters.CopyTo(_buffer[(BodyStart + 3)..]);
        _length = BodyStart + 3;
        Close(characters[1] == 0 ? 1 : 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Add(int tag, TimestampFormat format, long timeUs, bool microseconds = false)
    {
        Open(tag);
        Close(format.Write(_buffer[_length..], timeUs, microseconds));
    }

    /// <summary>Adds an id that is a number after a fixed prefix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Add(int tag, ReadOnlySpan<byte> prefix, long number)
    {
        Open(tag);
        if (!prefix.IsEmpty)
            AddFields(prefix);
        Close(Digits.Write(_buffer[_length..], (ulong)number));
    }

    /// <summary>Adds fields that are already encoded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void AddFields(scoped ReadOnlySpan<byte> fields)
    {
        fields.CopyTo(_buffer[_length..]);
        _length += fields.Length;
    }

    private static ulong Magnitude(long value) => value < 0 ? (ulong)-value : (ulong)value;

    private static int WriteDecimal(Span<byte> to, ulong hundredMillionths)
    {
        var (whole, fraction) = Math.DivRem(hundredMillionths, 100_000_000);
        int length = Digits.Write(to, whole);
        if (fraction == 0)
            return length;
        to[length++] = (byte)'.';
        return length + Digits.WriteFraction(to[length..], (uint)fraction);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Sign(long value)
    {
        if (value < 0)
            _buffer[_length++] = (byte)'-';
        return _length;
    }

    // Tags are constants where this is inlined, so the usual ones fold to one store.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(int tag)
    {
        if (tag is >= 10 and < 100)
        {
            BinaryPrimitives.WriteInt32LittleEndian(_buffer[_length..], 0x003D_3030 | (tag / 10) | ((tag % 10) << 8));
            _length += 3;
        }
        else if (tag is >= 100 and < 1000)
        {
            BinaryPrimitives.WriteInt32LittleEndian(_buffer[_length..], 0x3D30_3030 | (tag / 100) | ((tag / 10 % 10) << 8) | ((tag % 10) << 16));
            _length += 4;
        }
        else
        {
            _length += Digits.Write(_buffer[_length..], (ulong)tag);
            _buffer[_length++] = (byte)'=';
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Close(int valueLength)
    {
        _buffer[_length + valueLength] = FixFramer.Soh;
        _length += valueLength + 1;
    }
}
