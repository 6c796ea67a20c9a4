namespace HiMtf.Engine.Records;

/// <summary>The names that the venue's messages carry. Each start records them, as JSON.</summary>
internal sealed record VenueIdentity(string CompId, string IdPrefix);
