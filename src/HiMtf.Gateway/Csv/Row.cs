using HiMtf.Gateway.Input;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Csv;

/// <summary>One line of a <see cref="Sheet"/>. An empty cell reads as null; so does a bad one, after noting its fault.</summary>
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
        if (_faulty.Add(column))
            sheet.Faults.Add(
                $"{sheet.Name}, line {line}, column {(sheet.IndexOf(column) is >= 0 and var index ? $"{index + 1} ({column})" : column)}",
                what
            );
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
        string? fault = null;
        return Checked(column, Has(column) ? sheet.Numbers.Read(Cell(column), isCount, out fault) : null, fault);
    }

    public decimal? Number(string column, decimal min, decimal max, int decimals, bool isCount = false)
    {
        decimal? value = Number(column, isCount);
        bool isValid = value is null || (value >= min && value <= max && decimal.Round(value.Value, decimals) == value);
        string kind = decimals == 0 ? "a whole number" : $"a number with at most {decimals} decimals";

        // Without trailing zeros, so that 4.5 and 4.50 are the same configuration.
        return Checked(
            column,
            value / 1.000000000000000000000000000m,
            isValid ? null : FormattableString.Invariant($"'{Cell(column)}' must be {kind}, from {min} to {max}")
        );
    }

    public long? Whole(string column, long min, long max) => (long?)Number(column, min, max, 0, isCount: true);

    public DateTime? DateAndTime(string column)
    {
        string? fault = null;
        return Checked(column, Has(column) ? sheet.Dates.Read(Cell(column), out fault) : null, fault);
    }

    public DateOnly? Date(string column) => DateAndTime(column) is { } moment ? DateOnly.FromDateTime(moment) : null;

    public TimeOnly? Time(string column)
    {
        var time = DateStyle.ReadTime(Cell(column));
        return Checked(
            column,
            time,
            !Has(column) || time?.Ticks % TimeSpan.TicksPerMinute == 0
                ? null
                : $"'{Cell(column)}' is not a time in whole minutes; write it as 09:05"
        );
    }

    public bool? YesOrNo(string column) =>
        Names.KeyOf(Cell(column)) switch
        {
            "YES" or "Y" or "TRUE" or "1" or "SI" or "SÌ" or "VERO" => true,
            "NO" or "N" or "FALSE" or "0" or "FALSO" => false,
            _ => Checked<bool>(column, null, Has(column) ? $"'{Cell(column)}' must be yes or no" : null),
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

    private T? Checked<T>(string column, T? value, string? fault)
        where T : struct
    {
        if (fault is not null)
            Fault(column, fault);
        return fault is null ? value : null;
    }

    private static class EnumNames<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<string, T> ByName = Enum.GetValues<T>().ToDictionary(Words.Of);
    }
}
