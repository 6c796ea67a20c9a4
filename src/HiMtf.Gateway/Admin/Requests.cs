using System.Text.Json;
using System.Text.Json.Serialization;

namespace HiMtf.Gateway.Admin;

internal sealed record ClockRequest(string Time);

internal sealed record PriceRequest(decimal ReferencePrice);

/// <summary>A certificate's trade needs the fair price, and a share's only a reason.</summary>
internal sealed record TradeCancelRequest(decimal? ReferencePrice = null);

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record WithdrawalRequest(string? CompId, string? ClOrdId);

/// <summary>
/// Each is a percentage, "off" or "default"; or absent, to leave it. Collar is another name for Limit1.
/// </summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record LimitsRequest(
    JsonElement? Limit1 = null,
    JsonElement? Collar = null,
    JsonElement? Limit2 = null,
    JsonElement? Spread = null
);

/// <summary>
/// A group is a type, such as BULL, or a class: leveraged or investment. With neither list, it is every certificate, so
/// a misspelt one is refused.
/// </summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record StressRequest(string[]? Isins = null, string[]? Groups = null);

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record NumbersRequest(long? NextIncoming = null, long? NextOutgoing = null);

/// <summary>A misspelt bound would let an order of any size through, so it is refused.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record OverrideRequest(
    string? CompId,
    string? ClOrdId,
    long? MaxQuantity = null,
    decimal? MaxValue = null
);
