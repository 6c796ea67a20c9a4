using System.Text.Json.Serialization;

namespace HiMtf.Gateway.History;

/// <summary>One page of a list, newest first.</summary>
/// <param name="Next">The cursor of the older rows; or null if there are none.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next)
{
    /// <summary>If the history is behind: the market time that it reaches.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTime? AsOf { get; init; }

    /// <summary>Why the list may not be the one that was asked for, if it may not.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Note { get; init; }

    public Page<TView> Select<TView>(Func<T, TView> viewOf) =>
        new([.. Items.Select(viewOf)], Next) { AsOf = AsOf, Note = Note };
}
