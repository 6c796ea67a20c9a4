using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Csv;

/// <summary>
/// One line of a <see cref="Sheet"/>. An empty cell reads as null; so does a bad one, after noting its fault.
/// </summary>
internal sealed class Row(Sheet sheet, int line, string[] cells)
{
    private readonly HashSet<string> _faulty = [];

    public int Line => line;

    public IReadOnlyList<string> Cells => cells;

    public bool HasFaults => _faulty.Count > 0;

    public string Cell(string column) => cells.ElementAtOrDefault(sheet.IndexOf(column)) ?? "";

    public bool Has(string column) => Cell(column).Length > 0;

    /// <summary>Notes a fault, unless the cell has one already.</summary>
    public void Fault(string column, string what)
    {
        if (!_faulty.Add(column))
            return;
        int index = sheet.IndexOf(column);
        string place = index >= 0 ? $"{index + 1} ({column})" : column;
        sheet.Faults.Add($"{sheet.Name}, line {line}, column {place}", what);
    }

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
        decimal? value = sheet.Numbers.Read(Cell(column), isCount, out string? fault);
        return fault is null ? value : Refuse<decimal>(column, fault);
    }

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
            "YES" or "Y" or "TRUE" or "1" or "SI" or "SÌ" or "VERO" => true,
            "NO" or "N" or "FALSE" or "0" or "FALSO" => false,
            _ when !Has(column) => null,
            _ => Refuse<bool>(column, $"'{Cell(column)}' must be yes or no"),
        };

    public string? Choice(string column, IEnumerable<string> choices)
    {
        string? choice = Names.Find(Cell(column), choices);
        if (choice is null && Has(column))
            Fault(column, $"'{Cell(column)}' must be {Names.OneOf(choices)}");
        return choice;
    }

    public T? Choice<T>(string column)
        where T : struct, Enum =>
        Choice(column, EnumNames<T>.ByName.Keys) is { } name ? EnumNames<T>.ByName[name] : null;

    // So that 4.5 and 4.50 are the same configuration. A division gives the fewest decimals that are exact.
    private static decimal WithoutTrailingZeros(decimal value) => value / 1.000000000000000000000000000m;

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
