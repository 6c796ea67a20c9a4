namespace HiMtf.Gateway.Records;

/// <summary>
/// One of the exports, with its columns. Programs read those by place too, so new ones go at the end.
/// </summary>
internal sealed class RecordTable
{
    private readonly Action<RecordRow, object?[]> _fill;

    private RecordTable(string name, string[] columns, Action<RecordRow, object?[]> fill) =>
        (Name, Columns, _fill) = (name, columns, fill);

    public static RecordTable Orders { get; } = Of("orders", OrderColumns.All);

    public static RecordTable Trades { get; } = Of("trades", TradeRow.Columns);

    public static RecordTable Otr { get; } = Of("otr", RatioRow.Columns);

    public static RecordTable Messages { get; } = Of("messages", MessageRow.Columns);

    public static RecordTable Audit { get; } = Of("audit", AuditRow.Columns);

    public static RecordTable Events { get; } = Of("events", InstrumentRow.Columns);

    public static IReadOnlyList<RecordTable> All { get; } = [Orders, Trades, Otr, Messages, Audit, Events];

    public string Name { get; }

    public string[] Columns { get; }

    /// <summary>With its line end.</summary>
    public string Header => $"{string.Join(',', Columns)}\n";

    public static RecordTable Named(string name) => All.Single(table => table.Name == name);

    /// <param name="cells">One for each column.</param>
    public void Fill(RecordRow row, object?[] cells) => _fill(row, cells);

    private static RecordTable Of<TRow>(string name, (string Name, Func<TRow, object?> ValueOf)[] columns)
        where TRow : RecordRow
    {
        return new(name, Array.ConvertAll(columns, column => column.Name), (row, cells) => FillAs((TRow)row, cells));

        void FillAs(TRow row, Span<object?> cells)
        {
            for (int index = 0; index < cells.Length; index++)
                cells[index] = columns[index].ValueOf(row);
        }
    }
}
