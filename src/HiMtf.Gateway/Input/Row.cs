using System.Text.RegularExpressions;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Input;

/// <summary>
/// One line of a <see cref="Sheet"/>. An empty cell reads as null; so does a bad one, after noting its fault.
/// </summary>
internal sealed partial class Row(Sheet sheet, Line line)
{
    private HashSet<string>? _faulty;

    public int Line => line.Number;

    public IReadOnlyList<string> Cells => line.Cells;

    public bool HasFaults => _faulty is not null;

    public string Cell(string column) => line[IndexOf(column)];

    public string Cell(int index) => line[index];

    public bool Has(string column) => Cell(column).Length > 0;

    /// <summary>Notes a fault, unless the cell has one already.</summary>
    public void Fault(string column, string what)
    {
        if ((_faulty ??= []).Add(column))
            sheet.Faults.Add(PlaceOf(column), what);
    }

    /// <summary>Likewise, for a cell of any column, read or not.</summary>
    public void Fault(int index, string what)
    {
        if ((_faulty ??= []).Add(sheet.ColumnAt(index)))
            sheet.Faults.Add($"{sheet.Name}, line {Line}, column {index + 1}", what);
    }

    public void Warn(string column, string what) => sheet.Faults.Warn(PlaceOf(column), what);

    public void Require(params ReadOnlySpan<string> columns)
    {
        foreach (string column in columns)
        {
            if (!Has(column))
                Fault(column, "a value is needed");
        }
    }

    public string? Text(string column) => Has(column) ? Cell(column) : null;

    /// <summary>A name that goes into FIX messages or addresses: printable ASCII.</summary>
    public string? Code(string column, int maxLength)
    {
        if (Cell(column).Length > maxLength || Cell(column).Any(c => c is < ' ' or > '~'))
            Fault(column, $"'{Cell(column)}' must be at most {maxLength} plain ASCII characters");
        return Text(column);
    }

    public decimal? Number(string column, bool isCount = false)
    {
        if (!Has(column))
            return null;
        if (isCount && Cell(column).EndsWith('%'))
            return Refuse<decimal>(column, $"'{Cell(column)}' is a percentage, and this column takes an amount");
        if (line.NumberAt(IndexOf(column)) is { } number)
            return AsShown(column, number);

        WarnIfSplit(column, isCount);
        decimal? value = sheet.Numbers.Read(Cell(column), isCount, out string? fault);
        return fault is null ? value : Refuse<decimal>(column, fault);
    }

    /// <summary>The number in any cell, with no fault if it has none.</summary>
    public decimal? NumberAt(int index, bool isCount) =>
        line.NumberAt(index)?.Shown ?? sheet.Numbers.Read(line[index], isCount, out _);

    public decimal? Number(string column, decimal min, decimal max, int decimals, bool isCount = false)
    {
        if (Number(column, isCount) is not { } value)
            return null;
        bool isValid = value >= min && value <= max && decimal.Round(value, decimals) == value;
        if (isValid)
            return WithoutTrailingZeros(value);

        string kind = decimals == 0 ? "a whole number" : $"a number with at most {decimals} decimals";
        string range = FormattableString.Invariant($"from {min} to {max}");
        return Refuse<decimal>(column, $"'{Cell(column)}' must be {kind}, {range}");
    }

    public long? Whole(string column, long min, long max) => (long?)Number(column, min, max, 0, isCount: true);

    public DateTime? DateAndTime(string column)
    {
        if (!Has(column))
            return null;
        var moment = sheet.Dates.Read(Cell(column), out string? fault);
        return fault is null ? moment : Refuse<DateTime>(column, fault);
    }

    public DateOnly? Date(string column) => DateAndTime(column) is { } moment ? DateOnly.FromDateTime(moment) : null;

    public TimeOnly? Time(string column)
    {
        if (!Has(column))
            return null;
        if (DateStyle.ReadTime(Cell(column)) is { } time && time.Ticks % TimeSpan.TicksPerMinute == 0)
            return time;
        return Refuse<TimeOnly>(column, $"'{Cell(column)}' is not a time in whole minutes; write it as 09:05");
    }

    public bool? YesOrNo(string column) =>
        Names.KeyOf(Cell(column)) switch
        {
            "YES" or "Y" or "TRUE" or "1" or "SI" or "S" or "VERO" => true,
            "NO" or "N" or "FALSE" or "0" or "FALSO" => false,
            _ when !Has(column) => null,
            _ => Refuse<bool>(column, $"'{Cell(column)}' must be yes or no"),
        };

    public string? Choice(string column, IEnumerable<string> choices)
    {
        if (!Has(column))
            return null;
        string? choice = Synonyms.FindChoice(Cell(column), choices);
        if (choice is null)
            Fault(column, $"'{Cell(column)}' must be {Names.OneOf(choices)}");
        return choice;
    }

    public T? Choice<T>(string column)
        where T : struct, Enum =>
        Choice(column, EnumNames<T>.ByName.Keys) is { } name ? EnumNames<T>.ByName[name] : null;

    // So that 4.5 and 4.50 are the same configuration. A division gives the fewest decimals that are exact.
    private static decimal WithoutTrailingZeros(decimal value) => value / 1.000000000000000000000000000m;

    private int IndexOf(string column) => sheet.IndexOf(column, line);

    private decimal AsShown(string column, CellNumber number)
    {
        if (number.Shown != number.Held)
            Warn(
                column,
                $"the cell holds {WithoutTrailingZeros(number.Held)}, and is read as it shows: {number.Shown}"
            );
        return number.Shown;
    }

    // With commas between the cells, 100,25 is two of them. The row still fits if its last column is empty.
    private void WarnIfSplit(string column, bool isCount)
    {
        int nextIndex = IndexOf(column) + 1;
        string next = line[nextIndex];
        bool mayBeDecimals = sheet.IsCommaSeparated && next is [>= '0' and <= '9', ..];
        if (!mayBeDecimals || !SplitNumber().IsMatch($"{Cell(column)},{next}"))
            return;

        // Two numbers side by side are usual, but not one with a leading zero, or a row with more cells than the first.
        bool isOddAsNumber = next is ['0', _, ..] || (!isCount && line.Cells.Length > sheet.FirstRowWidth);
        if (isOddAsNumber || !sheet.HoldsNumbers(nextIndex))
            Warn(
                column,
                $"this is read as {Cell(column)}, and {next} as the next cell; "
                    + "if they are one number, write it with no comma"
            );
    }

    [GeneratedRegex(@"^(€ ?)?[0-9]+,[0-9]{1,4}( ?€)?$")]
    private static partial Regex SplitNumber();

    public string PlaceOf(string column)
    {
        int index = IndexOf(column);
        string place = index >= 0 ? $"{index + 1} ({column})" : column;
        return $"{sheet.Name}, line {Line}, column {place}";
    }

    private T? Refuse<T>(string column, string fault)
        where T : struct
    {
        Fault(column, fault);
        return null;
    }

    private static class EnumNames<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<string, T> ByName = Enum.GetValues<T>().ToDictionary(Words.Of);
    }
}
