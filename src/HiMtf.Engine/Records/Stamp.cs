using System.Runtime.InteropServices;
using HiMtf.Journal.Storage;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Records;

/// <summary>One moment by every clock: real UTC for the sessions, and the market's two.</summary>
internal readonly record struct Stamp(long RealUs, long MarketUs, long ElapsedUs)
{
    private const int Format1Length = 2 * sizeof(long);
    private const int Format2Length = 3 * sizeof(long);

    /// <summary>The three times, and the format in a byte.</summary>
    public const int Length = Format2Length + 1;

    public Moment Moment => new(MarketUs, ElapsedUs);

    /// <summary>Every frame starts with a stamp, which so tells the format in which the frame was decided.</summary>
    public static int FormatOf(in JournalRecord record) =>
        record.Body.Length switch
        {
            Format1Length => 1,
            Format2Length => 2,
            _ => record.Body[Format2Length],
        };

    public static Stamp Of(in JournalRecord record)
    {
        if (FormatOf(record) > 1)
            return record.As<Stamp>();

        // Format 1 measured durations on the market clock.
        var times = MemoryMarshal.Cast<byte, long>(record.Body);
        return new Stamp(RealUs: times[0], MarketUs: times[1], ElapsedUs: times[1]);
    }

    public void Write(Span<byte> body)
    {
        MemoryMarshal.Write(body, in this);
        body[Format2Length] = (byte)FileHeader.FormatVersion;
    }

    public static JournalRecord RecordAtStartOf(Frame frame)
    {
        var payload = frame.Payload;
        return new JournalRecord((RecordKind)payload[0], payload.Slice(JournalRecord.HeaderLength, payload[1]));
    }
}
