using System.Buffers.Text;
using System.Text;

namespace HiMtf.Tests.Model;

/// <summary>Reads the fields of FIX messages in place. <see cref="Wire"/> is too slow for millions of steps.</summary>
internal ref struct FieldReader(ReadOnlySpan<byte> bytes)
{
    private static readonly string[] _letters = [.. Enumerable.Range(0, 128).Select(code => $"{(char)code}")];

    private ReadOnlySpan<byte> _rest = bytes;
    private ReadOnlySpan<byte> _value;

    public int Tag { get; private set; }

    public readonly char Letter => (char)_value[0];

    public readonly string Text => _value.Length == 1 ? _letters[_value[0]] : Encoding.Latin1.GetString(_value);

    /// <summary>Zero if it is no number, as with an OrderID of NONE.</summary>
    public readonly long Whole => Utf8Parser.TryParse(_value, out long number, out _) ? number : 0;

    public readonly decimal Price => decimal.Parse(_value, provider: null);

    public readonly DateTime RomeTime =>
        Rome.FromUtc(
            new DateTime(
                Digits(0, 4),
                Digits(4, 2),
                Digits(6, 2),
                Digits(9, 2),
                Digits(12, 2),
                Digits(15, 2),
                Digits(18, 3)
            )
        );

    public bool Next()
    {
        if (_rest.IsEmpty)
            return false;
        int at = 0;
        for (Tag = 0; _rest[at] != '='; at++)
            Tag = (Tag * 10) + _rest[at] - '0';
        int end = _rest.IndexOf((byte)1);
        _value = _rest[(at + 1)..end];
        _rest = _rest[(end + 1)..];
        return true;
    }

    private readonly int Digits(int start, int count)
    {
        int number = 0;
        foreach (byte digit in _value.Slice(start, count))
            number = (number * 10) + digit - '0';
        return number;
    }
}

internal static class Rome
{
    private static readonly TimeZoneInfo _zone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Rome");

    [ThreadStatic]
    private static (DateTime Utc, DateTime Local) _last;

    /// <summary>Most messages have the time of the one before, and converting is slow.</summary>
    public static DateTime FromUtc(DateTime utc)
    {
        if (utc != _last.Utc)
            _last = (utc, TimeZoneInfo.ConvertTimeFromUtc(utc, _zone));
        return _last.Local;
    }

    public static bool IsAmbiguous(DateTime local) => _zone.IsInvalidTime(local) || _zone.IsAmbiguousTime(local);

    public static string Stamp(DateTime local) =>
        $"{TimeZoneInfo.ConvertTimeToUtc(local, _zone):yyyyMMdd-HH:mm:ss.fff}";
}
