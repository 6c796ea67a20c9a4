using System.Text.RegularExpressions;

namespace HiMtf.Gateway.Input;

/// <summary>Which column each heading of a table stands for.</summary>
internal sealed partial class Header
{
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
    private readonly Dictionary<string, int> _indexByColumn = [];

    public Header(Line line, Columns columns)
    {
        _line = line;
        _columns = columns;
        Width = Array.FindLastIndex(line.Cells, cell => cell.Length > 0) + 1;
        _keys = Array.ConvertAll(line.Cells, heading => Names.KeyOf(Unit().Replace(heading, "")));

        // A column's own name always wins, so a bank's other columns cannot take its place.
        foreach (string column in columns.All)
            Claim(column, [Names.KeyOf(column)]);
        foreach (string column in columns.All)
            Claim(column, Synonyms.KeysOfColumn(column));
    }

    /// <summary>The number of columns, up to the last that has a heading.</summary>
    public int Width { get; }

    public static int CountKnown(Line line, Columns columns) => new Header(line, columns)._indexByColumn.Count;

    public int IndexOf(string column) => _indexByColumn.TryGetValue(column, out int index) ? index : -1;

    public bool IsRead(int index) => _indexByColumn.ContainsValue(index);

    /// <summary>Notes what is wrong with it, and what it leaves out.</summary>
    /// <returns>False if it lacks a column that the file needs.</returns>
    public bool Check(string file, Faults faults)
    {
        if (_indexByColumn.Count == 0)
        {
            string fault = $"there is no header; the first line should name the columns {_columns.Required}";
            faults.Add($"{file}, line 1, column 1", fault);
            return false;
        }

        var absent = _columns.All.Except(_indexByColumn.Keys).ToList();
        var unread = Enumerable.Range(0, Width).Where(index => _line.Cells[index].Length > 0 && !IsRead(index));
        foreach (int index in unread)
            CheckUnread(index, $"{PlaceOf(index)} ({_line.Cells[index]})", absent, faults);

        var missing = _columns.Required.Split(',').Intersect(absent).ToList();
        foreach (string column in missing)
            faults.Add(PlaceOf(_line.Cells.Length), $"the column {column} is missing");
        return missing.Count == 0;

        string PlaceOf(int index) => $"{file}, line {_line.Number}, column {index + 1}";
    }

    // As in "Prezzo (€)". Any other unit, such as lots, would change the meaning, so it stays in the name.
    [GeneratedRegex(
        @"\s*[(\[]\s*(€|EUR|euro|%|pz\.?|pezzi)\s*[)\]]$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Unit();

    private void Claim(string column, string[] keys)
    {
        foreach (int index in keys.Select(key => Array.IndexOf(_keys, key)))
        {
            if (index >= 0 && !IsRead(index))
                _indexByColumn.TryAdd(column, index);
        }
    }

    private void CheckUnread(int index, string place, List<string> absent, Faults faults)
    {
        string heading = _line.Cells[index];
        bool isRemark = Names.Find(heading, _remarks) is not null;
        bool looksMisspelt =
            !isRemark && absent.Except(_columns.LikeOthers).Any(column => Names.IsSlipFor(heading, column));
        if (IsRead(Array.IndexOf(_keys, _keys[index])))
            faults.Add(place, "the column is there twice");
        else if (_columns.AllowsOthers && !looksMisspelt)
            faults.Warn(place, "this column is ignored");
        else if (!isRemark)
            faults.Add(place, $"there is no such column; the nearest is {Names.Nearest(heading, _columns.All)}");
    }
}
