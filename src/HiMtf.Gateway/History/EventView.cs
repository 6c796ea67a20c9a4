namespace HiMtf.Gateway.History;

/// <summary>A change to an instrument, and how it stood afterwards.</summary>
internal sealed record EventView(
    DateTime Time,
    string Isin,
    string Event,
    string Cause,
    string Phase,
    string Halt,
    decimal? ReferencePrice,
    decimal? LowLimit,
    decimal? HighLimit
);
