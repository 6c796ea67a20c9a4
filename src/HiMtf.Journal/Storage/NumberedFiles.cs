using System.Globalization;

namespace HiMtf.Journal.Storage;

/// <summary>Files named by a position in the journal, so that they sort in order of time.</summary>
internal sealed record NumberedFiles(string Extension)
{
    public static readonly NumberedFiles Segments = new(".journal");
    public static readonly NumberedFiles Snapshots = new(".snapshot");

    private const int Digits = 18;

    public string NameOf(long position) => position.ToString($"D{Digits}", CultureInfo.InvariantCulture) + Extension;

    public List<long> PositionsIn(IFolder folder) => [.. folder.List().Where(IsOfThisKind).Select(PositionOf).Order()];

    public List<string> NamesIn(IFolder folder) => PositionsIn(folder).ConvertAll(NameOf);

    private static long PositionOf(string name) => long.Parse(name[..Digits], CultureInfo.InvariantCulture);

    private bool IsOfThisKind(string name) =>
        name.Length == Digits + Extension.Length
        && name.EndsWith(Extension, StringComparison.Ordinal)
        && name[..Digits].All(char.IsAsciiDigit);
}
