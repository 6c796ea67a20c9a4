using HiMtf.Fix;
using HiMtf.Fix.Values;

namespace HiMtf.Engine.Translation;

/// <summary>The header fields by which a hub takes an answer back to the client or the trader who asked.</summary>
internal static class Route
{
    public const string TooLongText = "Too long: a routing field may have 192 bytes";

    // Five of these fit in a route, whichever requests they came from.
    private const int MaxValueLength = 192;

    private static int[] RequestTags { get; } =
    [Tag.OnBehalfOfCompID, Tag.OnBehalfOfSubID, Tag.OnBehalfOfLocationID, Tag.SenderSubID, Tag.SenderLocationID];

    /// <summary>The answer's tag for each of <see cref="RequestTags"/>.</summary>
    public static int[] AnswerTags { get; } =
    [Tag.DeliverToCompID, Tag.DeliverToSubID, Tag.DeliverToLocationID, Tag.TargetSubID, Tag.TargetLocationID];

    public static int? FindOverlongField(in FixMessage request)
    {
        // No value is longer than its message.
        if (request.Bytes.Length <= MaxValueLength)
            return null;
        foreach (int tag in RequestTags)
        {
            if (request[tag].Length > MaxValueLength)
                return tag;
        }

        return null;
    }

    /// <summary>Writes the route of the answers to a request.</summary>
    public static void Reverse(in FixMessage request, ref FixWriter fields)
    {
        for (int i = 0; i < RequestTags.Length; i++)
        {
            if (request.Has(RequestTags[i]))
                fields.Add(AnswerTags[i], request[RequestTags[i]]);
        }
    }

    /// <summary>The route with which an <see cref="Attribution"/> starts.</summary>
    public static ReadOnlySpan<byte> StartOf(ReadOnlySpan<byte> attribution)
    {
        if (attribution.IsEmpty)
            return default;
        var cursor = new FieldCursor(attribution);
        cursor.MovePast(AnswerTags);
        return attribution[..cursor.Start];
    }
}
