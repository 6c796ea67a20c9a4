namespace HiMtf.Gateway.Input;

/// <summary>The columns of one kind of file.</summary>
/// <param name="Required">Separated by commas.</param>
/// <param name="Optional">Likewise.</param>
/// <param name="Numbers">Those of them that hold numbers.</param>
internal sealed record Columns(string Required, string Optional = "", string Numbers = "")
{
    /// <summary>A bank's own columns may stand beside ours. Only a likely misspelling is then a fault.</summary>
    public bool AllowsOthers { get; init; }

    /// <summary>Columns whose names are so near a bank's own that a likeness is no sign of a misspelling.</summary>
    public IReadOnlyCollection<string> LikeOthers { get; init; } = [];

    /// <summary>A comment that reads as a whole row gets a warning.</summary>
    public bool WarnsOfComments { get; init; }

    /// <summary>Names that are real, though they read like the label of a total: a firm called TOTAL.</summary>
    public IReadOnlyCollection<string> OwnNames { get; init; } = [];

    public string[] All { get; } = $"{Required},{Optional}".Split(',', StringSplitOptions.RemoveEmptyEntries);
}
