namespace HiMtf.Engine.Records;

/// <summary>The names that the venue's messages carry. Each start records them, as JSON.</summary>
internal sealed record VenueIdentity(string CompId, string IdPrefix)
{
    /// <summary>
    /// The folder whose configuration is in force; empty for the embedded sample. Null if that is not known, as in
    /// format 1.
    /// </summary>
    public string? ConfigFolder { get; init; }
}
