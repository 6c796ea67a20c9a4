using System.Runtime.CompilerServices;
using System.Text;
using HiMtf.Fix;
using HiMtf.Fix.Wire;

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsIn(in FixMessage request) =>
        request.Has(Tag.OnBehalfOfCompID)
        || request.Has(Tag.OnBehalfOfSubID)
        || request.Has(Tag.OnBehalfOfLocationID)
        || request.Has(Tag.SenderSubID)
        || request.Has(Tag.SenderLocationID);

    public static int? FindOverlongField(in FixMessage request)
    {
        foreach (int tag in RequestTags)
        {
            if (request[tag].Length > MaxValueLength)
                return tag;
        }

        return null;
    }

    /// <summary>The route of a drop copy, which names the session whose order it is about.</summary>
    public static byte[] OnBehalfOf(string compId) =>
        Encoding.Latin1.GetBytes($"{Tag.OnBehalfOfCompID}={compId}\u0001");

    /// <summary>Writes the route of the answers to a request.</summary>
    public static void Reverse(in FixMessage request, ref FieldWriter fields)
    {
        for (int i = 0; i < RequestTags.Length; i++)
        {
            if (request.Has(RequestTags[i]))
                fields.Add(AnswerTags[i], request[RequestTags[i]]);
        }
    }

    /// <summary>The route with which an <see cref="Attribution"/> starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> StartOf(ReadOnlySpan<byte> attribution)
    {
        // Few orders have a route, and each of the answer's tags starts in one of these ways.
        bool mayHaveRoute = attribution is [(byte)'1', (byte)'2' or (byte)'4', ..] or [(byte)'5', (byte)'7', ..];
        return mayHaveRoute ? attribution[..LengthIn(attribution)] : default;
    }

    /// <summary>The field with which a route starts, if that names a hub's client.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> ClientIn(ReadOnlySpan<byte> route) =>
        route.StartsWith("128="u8) ? route[..(route.IndexOf(FixFramer.Soh) + 1)] : default;

    private static int LengthIn(ReadOnlySpan<byte> attribution)
    {
        var cursor = new FieldCursor(attribution);
        cursor.MovePast(AnswerTags);
        return cursor.Start;
    }
}
