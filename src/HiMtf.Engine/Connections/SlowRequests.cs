using System.Runtime.CompilerServices;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Connections;

/// <summary>When a request was read, and when each stage had done with its batch. All are real time.</summary>
internal readonly record struct StageTimes(long ReadUs, long CheckedUs, long MatchedUs, long CommittedUs, long SentUs)
{
    public long TotalUs => SentUs - ReadUs;
}

/// <param name="Firm">The session's, at that time.</param>
/// <param name="Id">Its ClOrdID, or else its QuoteID.</param>
internal sealed record SlowRequest(string CompId, string Firm, string Type, byte[] Id, StageTimes Times);

/// <summary>One session's slowest requests of each of the last few minutes. It belongs to the socket thread.</summary>
internal sealed class SlowRequests
{
    public const int Minutes = 5;
    public const int KeptPerMinute = 4;

    private readonly Entry[] _entries = new Entry[Minutes * KeptPerMinute];

    public void Offer(ReadOnlySpan<byte> message, string firm, in StageTimes times)
    {
        long minute = MinuteOf(times.ReadUs);
        var kept = _entries.AsSpan((int)(minute % Minutes) * KeptPerMinute, KeptPerMinute);
        ref var quickest = ref kept[0];
        foreach (ref var entry in kept)
        {
            if (entry.TotalUsIn(minute) < quickest.TotalUsIn(minute))
                quickest = ref entry;
        }

        if (times.TotalUs > quickest.TotalUsIn(minute))
            quickest.Take(message, firm, times);
    }

    public IEnumerable<SlowRequest> Of(string compId, long nowUs) =>
        _entries
            .Where(entry => entry.Firm is not null && MinuteOf(entry.Times.ReadUs) > MinuteOf(nowUs) - Minutes)
            .Select(entry => entry.ToRequest(compId));

    private static long MinuteOf(long timeUs) => timeUs / RomeTime.UsPerMinute;

    private struct Entry
    {
        private MsgType _type;
        private IdBytes _id;
        private int _idLength;

        public string? Firm { get; private set; }

        public StageTimes Times { get; private set; }

        /// <summary>Negative if it is empty, or left from an earlier minute.</summary>
        public readonly long TotalUsIn(long minute) =>
            Firm is not null && MinuteOf(Times.ReadUs) == minute ? Times.TotalUs : -1;

        public void Take(ReadOnlySpan<byte> message, string firm, in StageTimes times)
        {
            var id = Glance.ValueAfter("\u000111="u8, message);
            if (id.IsEmpty)
                id = Glance.ValueAfter("\u0001117="u8, message);
            _idLength = Math.Min(id.Length, Request.MaxIdLength);
            id[.._idLength].CopyTo(_id);
            _type = MsgTypes.Parse(Glance.ValueAfter("\u000135="u8, message));
            Firm = firm;
            Times = times;
        }

        public readonly SlowRequest ToRequest(string compId) =>
            new(compId, Firm!, _type.ToString(), _id[.._idLength].ToArray(), Times);
    }

    [InlineArray(Request.MaxIdLength)]
    private struct IdBytes
    {
        private byte _first;
    }
}
