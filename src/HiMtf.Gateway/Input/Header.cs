using System.Text.RegularExpressions;

namespace HiMtf.Gateway.Input;

/// <summary>Which column each heading of a table stands for.</summary>
internal sealed partial class Header
{
    public const string Ignored = "this column is ignored";

    private const int Absent = -1;

    // No file has a column by these names, and none is a misspelling of one.
    private static readonly string[] _remarks =
    [
        "note",
        "notes",
        "nota",
        "remark",
        "remarks",
        "comment",
        "comments",
        "commento",
        "commenti",
    ];

    private readonly Line _line;
    private readonly Columns _columns;
    private readonly string[] _keys;
    private readonly Dictionary<string, int> _indexByColumn;

    public Header(Line line, Columns columns)
    {
        _line = line;
        _columns = columns;
        _indexByColumn = columns.All.ToDictionary(column => column.Name, _ => Absent);
        Width = Array.FindLastIndex(line.Cells, cell => cell.Length > 0) + 1;
        _keys = Array.ConvertAll(line.Cells, heading => Names.KeyOf(Unit().Replace(heading, "")));

        // A column's own name always wins, so a bank's other columns cannot take its place.
        foreach (var column in columns.All)
            Claim(column.Name, [Names.KeyOf(column.Name)]);
        foreach (var column in columns.All)
            Claim(column.Name, column.OtherKeys);
        foreach (var column in columns.All.Where(column => !column.HeadingsMayDiffer))
        {
            if (IndexesHeadedAs(column) is [_, _, ..] indexes)
                Twins.Add(new TwinColumns(column, indexes));
        }
    }

    /// <summary>The number of columns, up to the last that has a heading.</summary>
    public int Width { get; }

    public List<TwinColumns> Twins { get; } = [];

    private int KnownCount => _indexByColumn.Values.Count(index => index != Absent);

    public static int CountKnown(Line line, Columns columns) => new Header(line, columns).KnownCount;

    /// <returns>-1 if the file lacks the column.</returns>
    /// <exception cref="KeyNotFoundException">No such column is declared, so no file could ever fill it.</exception>
    public int IndexOf(string column) => _indexByColumn[column];

    public bool IsRead(int index) =>
        index != Absent
        && (_indexByColumn.ContainsValue(index) || Twins.Exists(twins => twins.Indexes.Contains(index)));

    /// <summary>The column's place, and then those with another of its headings that no column has taken.</summary>
    public int[] IndexesHeadedAs(Column column)
    {
        if (IndexOf(column.Name) == Absent)
            return [];
        var others = column.OtherKeys.Select(key => Array.IndexOf(_keys, key)).Distinct();
        return [IndexOf(column.Name), .. others.Where(index => index != Absent && !IsRead(index))];
    }

    /// <summary>Notes what is wrong with it, and what it leaves out.</summary>
    /// <returns>False if it lacks a column that the file needs.</returns>
    public bool Check(string file, Faults faults)
    {
        if (KnownCount == 0)
        {
            string required = string.Join(',', _columns.Required.Select(column => column.Name));
            string fault = $"there is no header; the first line should name the columns {required}";
            faults.Add($"{file}, line 1, column 1", fault);
            return false;
        }

        var absent = Array.FindAll(_columns.All, column => IndexOf(column.Name) == Absent);
        var unread = Enumerable.Range(0, Width).Where(index => _line.Cells[index].Length > 0 && !IsRead(index));
        foreach (int index in unread)
            CheckUnread(index, $"{PlaceOf(index)} ({_line.Cells[index]})", absent, faults);

        var missing = _columns.Required.Intersect(absent).ToList();
        foreach (var column in missing)
            faults.Add(PlaceOf(_line.Cells.Length), $"the column {column.Name} is missing");
        return missing.Count == 0;

        string PlaceOf(int index) => $"{file}, line {_line.Number}, column {index + 1}";
    }

    // As in "Prezzo (€)". Any other unit, such as lots, would change the meaning, so it stays in the name.
    [GeneratedRegex(
        @"\s*[(\[]\s*(€|EUR|euro|%|pz\.?|pezzi)\s*[)\]]$|\s+EURO?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Unit();

    private void Claim(string column, string[] keys)
    {
        foreach (int index in keys.Select(key => Array.IndexOf(_keys, key)))
        {
            if (index != Absent && !IsRead(index) && IndexOf(column) == Absent)
                _indexByColumn[column] = index;
        }
    }

    private void CheckUnread(int index, string place, Column[] absent, Faults faults)
    {
        string heading = _line.Cells[index];
        bool isRemark = Names.Find(heading, _remarks) is not null;
        bool looksMisspelt =
            !isRemark && absent.Any(column => !column.IsLikeOthers && Names.IsSlipFor(heading, column.Name));
        if (_columns.IsWatched(heading))
            return;

        if (FormulaErrors.Describe(heading) is { } error)
            faults.Add(place, error);
        else if (IsRead(Array.IndexOf(_keys, _keys[index])))
            faults.Add(place, "the column is there twice");
        else if (_columns.AllowsOthers && !looksMisspelt)
            faults.Warn(place, Ignored);
        else if (!isRemark)
            faults.Add(place, $"there is no such column{Advice(heading)}");
    }

    private string Advice(string heading)
    {
        string[] names = Array.ConvertAll(_columns.All, column => column.Name);
        return Names.SayNearest(heading, names) is [_, ..] nearest ? nearest : $"; a column is {Names.OneOf(names)}";
    }
}
