using System.Text;
using HiMtf.Fix;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Translation;

/// <summary>Reads what narrows a request about many orders, quotes or instruments.</summary>
internal static class Criteria
{
    private static readonly (byte[] Name, Segment Segment)[] _segments =
    [
        .. Enum.GetValues<Segment>().Select(segment => (Encoding.ASCII.GetBytes(Words.Of(segment)), segment)),
    ];

    /// <returns>Null unless TradingSessionID(336) names one.</returns>
    public static Segment? SegmentIn(in FixMessage message)
    {
        foreach (var (name, segment) in _segments)
        {
            if (message[Tag.TradingSessionID].SequenceEqual(name))
                return segment;
        }

        return null;
    }

    /// <summary>The first field that names or describes an instrument; or null. A placeholder does neither.</summary>
    public static int? FindInstrumentField(in FixMessage message)
    {
        for (int index = 0; index < message.FieldCount; index++)
        {
            int tag = message.TagAt(index);
            if (FixDictionary.Venue.InstrumentTags.Contains(tag) && !IsPlaceholder(tag, message.ValueAt(index)))
                return tag;
        }

        return null;
    }

    public static bool IsPlaceholder(int tag, ReadOnlySpan<byte> value) =>
        tag == Tag.SecurityIDSource || value is [(byte)'*'] || value.SequenceEqual("[N/A]"u8);
}
