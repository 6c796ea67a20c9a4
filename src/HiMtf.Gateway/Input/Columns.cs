namespace HiMtf.Gateway.Input;

/// <summary>One column of a table.</summary>
/// <param name="OtherNames">
/// Its other headings, with commas between. The likelier come first: of two in one file, the earlier here is read.
/// </param>
internal record Column(string Name, string OtherNames = "")
{
    /// <summary>The other names, as <see cref="Names.KeyOf"/> gives them.</summary>
    public string[] OtherKeys { get; } = Names.KeysOf(OtherNames);

    /// <summary>Its cells show which decimal mark the file uses.</summary>
    public bool HoldsNumbers { get; init; }

    /// <summary>It protects the venue or a member while it has a value, so a reload warns if it loses that.</summary>
    public bool Protects { get; init; }

    /// <summary>Its name is so near a bank's own that a likeness is no sign of a misspelling.</summary>
    public bool IsLikeOthers { get; init; }

    /// <summary>A bank may well mean different things by two of its headings, so only the likelier is read.</summary>
    public bool HeadingsMayDiffer { get; init; }

    /// <summary>Two of its cells agree only letter for letter.</summary>
    public bool IsVerbatim { get; init; }

    /// <summary>The keys of words that leave its value to a second column for it.</summary>
    public string[] SilentKeys { get; init; } = [];

    public static Column Number(string name, string otherNames = "") => new(name, otherNames) { HoldsNumbers = true };
}

/// <summary>The columns of one kind of file. Of two that share a heading, the earlier takes it.</summary>
internal sealed record Columns(Column[] Required, Column[] Optional)
{
    /// <summary>A bank's own columns may stand beside ours. Only a likely misspelling is then a fault.</summary>
    public bool AllowsOthers { get; init; }

    /// <summary>Knows the other headings whose cells the file's reader looks into, and reports on itself.</summary>
    public Func<string, bool> IsWatched { get; init; } = _ => false;

    /// <summary>A row that its sheet hides or strikes through is a fault, where it would else be a warning.</summary>
    public bool RefusesUnseenRows { get; init; }

    /// <summary>A comment that reads as a whole row gets a warning.</summary>
    public bool WarnsOfComments { get; init; }

    /// <summary>Names that are real, though they read like the label of a total: a firm called TOTAL.</summary>
    public IReadOnlyCollection<string> OwnNames { get; init; } = [];

    public Column[] All { get; } = [.. Required, .. Optional];
}
